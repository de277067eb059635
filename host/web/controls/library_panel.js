/** The library's screen: its recordings by patient, and the ways to save them. */

import { button, element, icon, make, setText } from "../dom.js";
import { timestamp } from "../library/entry.js";
import { download, libraryFiles, writeFolder } from "../library/saving.js";
import { writeZip } from "../library/zip.js";
import { notify, report, whileSaying } from "../notice.js";
import { clock, counted } from "../units.js";
import { verdictChip } from "../views/chip.js";
import { actionButton, bind } from "./actions.js";
import { siteTitle } from "./details.js";

/** @import { App } from "../app.js" */
/** @import { Entry } from "../library/entry.js" */
/** @import { ReportDialog } from "./report_dialog.js" */

/** @param {Entry} entry */
function marksSummary({ marks }) {
  const checked = marks.filter((mark) => mark.checked).length;
  if (!marks.length) return "";
  if (!checked) return "model-labelled";
  return checked < marks.length ? `${checked} of ${marks.length} checked` : `${checked} checked`;
}

/**
 * @param {string} className
 * @param {...(Node | string)} children
 */
const classedCell = (className, ...children) =>
  Object.assign(make("td", ...children), { className });

export class LibraryPanel {
  #app;
  #reports;
  /** @type {Map<Entry, HTMLElement>} The cells that wait for their verdicts. */
  #unjudged = new Map();
  #judging = false;
  #shown = "";

  /**
   * @param {App} app
   * @param {ReportDialog} reports
   */
  constructor(app, reports) {
    this.#app = app;
    this.#reports = reports;
    button("save-folder").hidden = !window.showDirectoryPicker;
    bind(app, "click", {
      "open-library": () => {
        app.goTo("library");
        return app.library.load();
      },
      "save-zip": () => this.#saveZip(),
      "save-folder": () => this.#saveFolder(),
      "export-results": () => this.#exportResults(),
      "delete-all": () => this.#delete(app.listed),
    });
  }

  show() {
    const { library, listed, model, screen } = this.#app;
    setText("library-count", String(library.entries.length || ""));
    button("open-library").ariaPressed = String(screen === "library");
    button("open-library").classList.toggle("at-risk", library.failing);
    if (screen !== "library") return;
    this.#showSummary();
    for (const id of ["save-zip", "save-folder", "export-results", "delete-all"]) {
      button(id).disabled = !listed.length;
    }
    element("library-empty").hidden = listed.length > 0;
    element("recordings").hidden = !listed.length;
    const rows = listed.map((entry) => [entry, library.stateOf(entry)]);
    const state = JSON.stringify([model.about.name, rows]);
    if (state !== this.#shown) this.#list();
    this.#shown = state;
  }

  #showSummary() {
    const { library, listed, model } = this.#app;
    const patients = new Set(listed.map(({ patient }) => patient).filter(Boolean));
    const lacking = (/** @type {"label" | "patient"} */ key) =>
      listed.filter((entry) => !entry[key]).length;
    const others = library.entries.length - listed.length;
    const otherOrgan = model.about.organ === "heart" ? "lung" : "heart";
    const parts = [
      counted(listed.length, "recording"),
      patients.size && counted(patients.size, "patient"),
      lacking("patient") && `${lacking("patient")} without a patient`,
      lacking("label") && `${lacking("label")} without a class`,
      others && `${others} more under a ${otherOrgan} model`,
    ];
    setText("library-summary", parts.filter(Boolean).join(" · "));
  }

  #list() {
    const { listed, model } = this.#app;
    setText("verdict-heading", `${model.about.name} says`);
    this.#unjudged.clear();
    const patients = [...new Set(listed.map(({ patient }) => patient))];
    const groups = patients.map((patient) => {
      const entries = listed.filter((entry) => entry.patient === patient);
      return make("tbody", this.#heading(patient, entries), ...entries.map((e) => this.#row(e)));
    });
    const table = element("recordings");
    table.replaceChildren(table.children[0], ...groups);
    this.#judge().catch(report);
  }

  /**
   * @param {string} patient
   * @param {Entry[]} entries
   */
  #heading(patient, entries) {
    const app = this.#app;
    const line = make("div", make("b", patient || "No patient named"));
    const open = () => this.#reports.open(patient, entries);
    if (patient) line.append(actionButton(app, open, icon("report"), "Report"));
    return make("tr", Object.assign(make("th", line), { colSpan: 7, scope: "rowgroup" }));
  }

  /** @param {Entry} entry */
  #row(entry) {
    const app = this.#app;
    const name = actionButton(app, () => app.open(entry), entry.name || "recording");
    const lost = app.library.stateOf(entry) === "not kept" ? make("mark", "not kept") : "";
    const remove = actionButton(app, () => this.#delete([entry]), icon("delete"));
    remove.ariaLabel = remove.title = `Delete ${entry.name}`;
    const verdict = classedCell("verdict");
    this.#unjudged.set(entry, verdict);
    return make(
      "tr",
      classedCell("name", name, lost),
      classedCell("place", siteTitle(entry.site)),
      classedCell("length", clock(entry.length)),
      classedCell("class", entry.label),
      classedCell("marks", marksSummary(entry)),
      verdict,
      classedCell("delete", remove),
    );
  }

  /** One at a time, so that the page answers while a long list fills in. */
  async #judge() {
    if (this.#judging) return;
    this.#judging = true;
    try {
      for (const [entry, cell] of this.#unjudged) {
        this.#unjudged.delete(entry);
        const { model, results, screen } = this.#app;
        if (screen !== "library") this.#shown = "";
        else cell.append(verdictChip(await results.judge(model, entry), model.about));
      }
    } finally {
      this.#judging = false;
    }
  }

  /** @param {string} what */
  #nameFor(what) {
    return `${this.#app.model.about.organ ?? "stethokit"}-${what}-${timestamp()}`;
  }

  async #saveZip() {
    const { library, listed } = this.#app;
    const zip = await whileSaying("Packing…", () => writeZip(libraryFiles(library, listed)));
    const name = `${this.#nameFor("library")}.zip`;
    download(zip, name);
    notify(`The browser is downloading ${name}. See that it arrived before you delete anything.`);
  }

  async #saveFolder() {
    const { library, listed } = this.#app;
    const write = () => writeFolder(libraryFiles(library, listed), this.#nameFor("library"));
    const path = await whileSaying("Writing…", write);
    if (path) notify(`Saved ${counted(listed.length, "recording")} in ${path}.`);
  }

  async #exportResults() {
    const { results, model, listed } = this.#app;
    download(await results.csv(model, listed), `${this.#nameFor("results")}.csv`);
  }

  /** @param {Entry[]} entries */
  async #delete(entries) {
    const what = entries.length > 1 ? `these ${entries.length} recordings` : entries[0].name;
    if (confirm(`Delete ${what} from this browser for good?`)) await this.#app.remove(entries);
  }
}
