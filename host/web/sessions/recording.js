/** A whole recording on the screen, judged as `stetho classify` judges it. */

import { Marks } from "../labels/marks.js";
import { organAt } from "../library/entry.js";
import { Session } from "./session.js";

/** @import { Entry } from "../library/entry.js" */
/** @import { Library } from "../library/library.js" */
/** @import { Model } from "../model/model.js" */

export class Recording extends Session {
  /** @type {Marks | null} */
  #marks = null;
  #library;

  /**
   * @param {Entry} entry
   * @param {Int16Array<ArrayBuffer>} samples
   * @param {Model} model
   * @param {Library} library Where each change to it is kept.
   */
  constructor(entry, samples, model, library) {
    super(samples.length, model.about);
    this.entry = entry;
    this.samples = samples;
    this.#library = library;
    this.tape.append(samples);
    this.use(model);
  }

  /** The user's, or else the model's events for them to correct. */
  get marks() {
    if (this.#marks) return this.#marks;
    const { entry, about } = this;
    const found = this.timeline.events.map((event) => ({ ...event, checked: false }));
    // A window model finds no events, so its classes are what can be marked.
    const names = about.events.length ? about.events : about.labels;
    const marks = new Marks(entry.corrected ? entry.marks : found, names, entry.length);
    marks.onEdit = () => this.change({ marks: marks.all, corrected: true });
    this.#marks = marks;
    return marks;
  }

  /** @param {Model} model */
  use(model) {
    this.about = model.about;
    ({ verdict: this.verdict, timeline: this.timeline } = model.judge(this.samples));
    this.#marks = null;
  }

  /** @param {Partial<Entry>} fields */
  change(fields) {
    const entry = Object.assign(this.entry, { marks: this.marks.all }, fields);
    entry.organ = organAt(entry.site) ?? this.about.organ ?? entry.organ;
    this.#library.keep(entry, this.samples);
  }
}
