/** Loads the models, joins the controls to the state, and draws it whenever it has changed. */

import { App } from "./app.js";
import { bind } from "./controls/actions.js";
import { Details } from "./controls/details.js";
import { Editor } from "./controls/editor.js";
import { Guide } from "./controls/guide.js";
import { Header } from "./controls/header.js";
import { watchKeys } from "./controls/keys.js";
import { LibraryPanel } from "./controls/library_panel.js";
import { watchPointer } from "./controls/pointer.js";
import { ReportDialog } from "./controls/report_dialog.js";
import { Toolbar } from "./controls/toolbar.js";
import { offerExamples } from "./controls/welcome.js";
import { element, typed } from "./dom.js";
import { Library } from "./library/library.js";
import { Model } from "./model/model.js";
import { dismissNotice, report } from "./notice.js";
import { Player } from "./sound/player.js";
import { Overview } from "./views/overview.js";
import { Scope } from "./views/scope.js";
import { showVerdict } from "./views/verdict.js";

/**
 * A frame is drawn only after a change, or while something moves.
 * @param {App} app
 * @param {() => void} draw
 */
function drawOnChange(app, draw) {
  let [asked, last] = [false, 0];
  const frame = (/** @type {number} */ now) => {
    asked = false;
    if (app.running) app.view.follow((now - last) / 1000);
    last = now;
    draw();
    if ((app.running && !app.view.atEnd) || app.player.position !== null) app.onChange();
  };
  app.onChange = () => {
    if (!asked) requestAnimationFrame(frame);
    asked = true;
  };
}

async function start() {
  const contents = JSON.parse(element("contents").textContent);
  const models = await Promise.all(contents.models.map(Model.load));
  const library = new Library();
  const app = new App(models, library, new Player(typed("speaker", HTMLAudioElement)));
  const scope = new Scope(typed("scope", HTMLCanvasElement));
  const overview = new Overview(typed("overview", HTMLCanvasElement));
  const reports = new ReportDialog(app, contents.report);
  const panels = [
    new Header(app),
    new Toolbar(app, contents.filters),
    new Editor(app),
    new Details(app),
    new Guide(app, reports),
    new LibraryPanel(app, reports),
  ];
  drawOnChange(app, () => {
    for (const panel of panels) panel.show();
    if (app.screen !== "stage") return;
    showVerdict(app);
    scope.draw(app);
    overview.draw(app);
  });
  offerExamples(app, contents.examples);
  watchPointer(app, scope, overview);
  watchKeys(app);
  bind(app, "click", {
    dismiss: dismissNotice,
    help: () => typed("keys", HTMLDialogElement).showModal(),
  });
  new ResizeObserver(app.onChange).observe(scope.surface.canvas);
  // iOS never says that it will close a page, but does say when it hides one.
  document.addEventListener("visibilitychange", () => app.recorder?.keep());
  addEventListener("beforeunload", (event) => {
    if (app.capturing || library.atRisk) event.preventDefault();
  });
  await library.load();
  document.body.classList.add("ready");
  app.onChange();
}

start().catch(report);
