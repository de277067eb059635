/** The guided examination: the dialog that starts it, and the panel beside the scope. */

import { button, element, make, setText, typed } from "../dom.js";
import { chestDrawing } from "../examination/chest.js";
import { ORGANS, tidy } from "../library/entry.js";
import { report } from "../notice.js";
import { RATE } from "../units.js";
import { adviceFor } from "../views/advice.js";
import { stateOfSite } from "../views/certainty.js";
import { verdictChip } from "../views/chip.js";
import { actionButton, bind, perform } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Examination } from "../guide/examination.js" */
/** @import { ReportDialog } from "./report_dialog.js" */

const ORGAN_TITLES = { heart: "Heart", lung: "Lungs" };

export class Guide {
  #app;
  #reports;
  #dialog = typed("new-examination", HTMLDialogElement);
  #patient = typed("examination-patient", HTMLInputElement);
  #organ = typed("examination-organ", HTMLSelectElement);
  #choices;
  #drawn = "";

  /**
   * @param {App} app
   * @param {ReportDialog} reports
   */
  constructor(app, reports) {
    this.#app = app;
    this.#reports = reports;
    this.#choices = app.models.flatMap((model) =>
      ORGANS.filter((organ) => model.suits(organ)).map((organ) => ({ model, organ })),
    );
    for (const { model, organ } of this.#choices) {
      const { name } = model.about;
      this.#organ.add(new Option(ORGAN_TITLES[organ] + (name === organ ? "" : `, with ${name}`)));
    }
    bind(app, "click", {
      examine: () => (app.examination ? Object.assign(app, { examination: null }) : this.#ask()),
      "first-examine": () => this.#ask(),
      "guide-go": () => this.#prompt().press(),
      "guide-skip": () => app.examination?.skip(),
      "guide-report": () => this.#openReport(),
      "guide-next": () => this.#ask(),
    });
    bind(app, "submit", { "examination-form": () => this.#begin() });
    element("chest").addEventListener("click", ({ target }) => {
      const code =
        target instanceof Element && target.closest("[data-site]")?.getAttribute("data-site");
      if (code) perform(app, () => this.#goTo(code));
    });
  }

  show() {
    const { examination, live } = this.#app;
    element("guide").hidden = !examination;
    document.body.classList.toggle("examining", Boolean(examination));
    button("examine").ariaPressed = String(Boolean(examination));
    if (!examination || !live) return;
    const { patient, site, step, entries } = examination;
    const { text, action } = this.#prompt();
    element("guide").dataset.step = step;
    setText("guide-patient", patient);
    setText("guide-site", site?.name ?? "Finished");
    setText("guide-where", site?.where ?? "Press a site to record it again.");
    setText("guide-prompt", text);
    setText("guide-go", action);
    button("guide-go").hidden = button("guide-skip").hidden = !site;
    button("guide-next").hidden = Boolean(site);
    button("guide-report").disabled = !entries.length;
    button("guide-report").classList.toggle("main", !site);
    button("guide-go").classList.toggle("main", step === "moving" || live.paused);
    element("guide-progress").style.setProperty("--done", String(examination.progress(live)));
    this.#showSites(examination);
  }

  /** What the user should do now, and what the first button does. */
  #prompt() {
    const app = this.#app;
    const { examination, live } = app;
    if (!examination?.site || !live) return { text: "", action: "", press() {} };
    if (live.closed) {
      const press = () => (live.source === "board" ? app.useBoard() : app.useMicrophone());
      return { text: `The ${live.source} is off.`, action: "Listen again", press };
    }
    if (live.paused) return { text: "Paused.", action: "Listen again", press: () => app.resume() };
    if (!live.hasSound)
      return { text: "This board sends no sound.", action: "Stop", press: () => app.stop() };
    const wait = () => examination.wait();
    if (examination.step === "moving") {
      return {
        text: "Lift the chest piece, and put it here.",
        action: "It is in place",
        press: wait,
      };
    }
    if (examination.step === "recording") {
      const left = Math.ceil(((1 - examination.progress(live)) * examination.enough) / RATE);
      return { text: `Recording. Hold still for ${left} s.`, action: "Start over", press: wait };
    }
    const reason = live.verdict?.reason;
    const text = reason ? adviceFor(reason) : "Hold still. It records when the signal is good.";
    return { text, action: "Record anyway", press: () => examination.record(live, true) };
  }

  /** The drawing, and the same sites as buttons. @param {Examination} examination */
  #showSites(examination) {
    const app = this.#app;
    const { model, results } = app;
    const sites = examination.sites.map((site) => {
      const entry = examination.entryAt(site.code);
      return { site, entry, verdict: entry && results.of(model, entry) };
    });
    const drawn = JSON.stringify([examination.site, sites]);
    if (drawn === this.#drawn) return;
    this.#drawn = drawn;

    /** @type {Record<string, any>} */
    const states = {};
    const buttons = sites.map(({ site, entry, verdict }) => {
      if (entry && verdict === undefined) results.judge(model, entry).then(app.onChange, report);
      if (verdict) states[site.code] = stateOfSite(verdict, model.about);
      if (site === examination.site) states[site.code] = "next";
      const said = verdictChip(verdict, model.about);
      const choice = actionButton(app, () => this.#goTo(site.code), make("span", site.short), said);
      choice.title = site.name;
      choice.dataset.site = site.code;
      choice.ariaCurrent = site === examination.site ? "step" : null;
      return choice;
    });
    element("sites").replaceChildren(...buttons);
    element("chest").innerHTML = chestDrawing(examination.organ, states); // none of the user's text
  }

  /** @param {string} code */
  #goTo(code) {
    this.#app.examination?.goTo(code);
    this.#app.resume();
  }

  #ask() {
    const { model } = this.#app;
    this.#patient.value = "";
    this.#organ.selectedIndex = this.#choices.findIndex((choice) => choice.model === model);
    this.#dialog.showModal();
  }

  async #begin() {
    const { model, organ } = this.#choices[this.#organ.selectedIndex];
    const examination = await this.#app.examine(tidy(this.#patient.value), organ, model);
    examination.onFinished = () => this.#openReport().catch(report);
  }

  async #openReport() {
    const { examination } = this.#app;
    this.#app.pause();
    if (examination) await this.#reports.open(examination.patient, examination.entries);
  }
}
