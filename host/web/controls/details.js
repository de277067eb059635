/** The fields for a recording's class, patient, site and name. Each letter is kept as it is typed. */

import { element, option, setChildren, setText, setValue, typed } from "../dom.js";
import { knownSite, SITES } from "../examination/sites.js";
import { ORGANS, organAt, tidy } from "../library/entry.js";
import { bind } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Recording } from "../sessions/recording.js" */

/** Such as "Aortic" for AV. @param {string} code */
export const siteTitle = (code) => knownSite(organAt(code) ?? "heart", code)?.name ?? code;

/** A finding that is marked in a recording whose class is normal. @param {Recording} recording */
function contradiction({ entry, about, marks }) {
  if (entry.label !== about.normal) return undefined;
  return marks.all.find(({ name }) => name !== about.normal && about.labels.includes(name))?.name;
}

export class Details {
  #app;
  #fields = {
    label: typed("recording-class", HTMLInputElement),
    patient: typed("recording-patient", HTMLInputElement),
    site: typed("recording-site", HTMLSelectElement),
    name: typed("recording-name", HTMLInputElement),
  };
  /** @type {Recording | null} */
  #shown = null;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    for (const [key, field] of Object.entries(this.#fields)) {
      bind(app, "input", {
        [field.id]: () => {
          app.recording?.change({ [key]: tidy(field.value) });
          if (key === "patient") app.patient = tidy(field.value);
        },
      });
    }
  }

  show() {
    const { recording, editing, library } = this.#app;
    const used = (/** @type {"label" | "patient"} */ key) =>
      library.entries.map((entry) => entry[key]).filter(Boolean);
    setChildren(element("patients"), [...new Set(used("patient"))], option);
    if (!recording || !editing) return;
    const { entry, about } = recording;
    const fields = this.#fields;
    setChildren(element("classes"), [...new Set([...about.labels, ...used("label")])], option);
    const organs = about.organ ? [about.organ] : ORGANS;
    const codes = organs.flatMap((organ) => SITES[organ].map(({ code }) => code));
    const sites = [...new Set(["", ...codes, entry.site])];
    setChildren(fields.site, sites, (code) => new Option(siteTitle(code) || "unknown", code));
    for (const key of /** @type {const} */ (["label", "patient", "site", "name"])) {
      if (recording !== this.#shown) fields[key].blur(); // it holds the last recording's text
      setValue(fields[key], entry[key]);
    }
    this.#shown = recording;
    const finding = contradiction(recording);
    const caution = `Its class is ${entry.label}, but ${finding} is marked. Training would learn both.`;
    setText("caution", finding ? caution : "");
  }
}
