/** Loads the models, joins the controls to the state, and draws it whenever it has changed. */

import { App } from "./app.js";
import { bind } from "./controls/actions.js";
import { Editor } from "./controls/editor.js";
import { Header } from "./controls/header.js";
import { watchKeys } from "./controls/keys.js";
import { watchPointer } from "./controls/pointer.js";
import { Toolbar } from "./controls/toolbar.js";
import { element, typed } from "./dom.js";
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
  const { models, filters } = JSON.parse(element("contents").textContent);
  const player = new Player(typed("speaker", HTMLAudioElement));
  const app = new App(await Promise.all(models.map(Model.load)), player);
  const scope = new Scope(typed("scope", HTMLCanvasElement));
  const overview = new Overview(typed("overview", HTMLCanvasElement));
  const panels = [new Header(app), new Toolbar(app, filters), new Editor(app)];
  drawOnChange(app, () => {
    for (const panel of panels) panel.show();
    showVerdict(app);
    scope.draw(app);
    overview.draw(app);
  });
  watchPointer(app, scope, overview);
  watchKeys(app);
  bind(app, "click", {
    dismiss: dismissNotice,
    help: () => typed("keys", HTMLDialogElement).showModal(),
  });
  new ResizeObserver(app.onChange).observe(scope.surface.canvas);
  addEventListener("beforeunload", (event) => app.unsaved && event.preventDefault());
  document.body.classList.add("ready");
  app.onChange();
}

start().catch(report);
