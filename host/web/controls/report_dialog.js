/** Shows a patient's report, to read, print or save. It is the report of `stetho examine`. */

import { setText, typed } from "../dom.js";
import { reportPage } from "../examination/report.js";
import { examineSites } from "../guide/site_results.js";
import { download, safeStem } from "../library/saving.js";
import { bind } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Entry } from "../library/entry.js" */

export class ReportDialog {
  #app;
  #packed;
  #dialog = typed("report", HTMLDialogElement);
  #frame = typed("report-frame", HTMLIFrameElement);
  #patient = "";

  /**
   * @param {App} app
   * @param {{style: string, version: string, murmur: string | null}} packed
   */
  constructor(app, packed) {
    this.#app = app;
    this.#packed = packed;
    bind(app, "click", {
      "report-print": () => this.#frame.contentWindow?.print(),
      "report-save": () => {
        const page = new Blob([this.#frame.srcdoc], { type: "text/html" });
        download(page, `${safeStem(this.#patient)}-report.html`);
      },
    });
    this.#dialog.onclose = () => this.#frame.removeAttribute("srcdoc"); // which ends its sounds
  }

  /**
   * @param {string} patient
   * @param {Entry[]} entries
   */
  async open(patient, entries) {
    const { model } = this.#app;
    const { style, version, murmur } = this.#packed;
    const sites = await examineSites(this.#app, entries, murmur);
    this.#patient = patient;
    this.#frame.srcdoc = reportPage(model.about, [{ patient, sites }], { style, version });
    setText("report-title", patient);
    if (!this.#dialog.open) this.#dialog.showModal();
  }
}
