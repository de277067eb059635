/** A file or a take, judged from its first sample to its last as `stetho classify` judges it. */

import { Findings } from "../model/findings.js";
import { Listener } from "../model/listener.js";
import { Session } from "./session.js";

/** @import { Marks } from "../labels/marks.js" */
/** @import { Model } from "../model/model.js" */

export class Recording extends Session {
  /** @type {Marks | null} The user's, once they begin to correct the model's. */
  marks = null;
  onDisk = true; // whether its sound is

  /**
   * @param {string} title
   * @param {Int16Array<ArrayBuffer>} samples
   * @param {Model} model
   */
  constructor(title, samples, model) {
    super(samples.length, model.about);
    this.title = title;
    this.tape.append(samples);
    this.use(model);
  }

  get samples() {
    return this.tape.slice(0, this.tape.end);
  }

  get unsaved() {
    return !this.onDisk || Boolean(this.marks?.unsaved);
  }

  /** @param {Model} model */
  use(model) {
    const { samples } = this;
    const { events, stream } = model.about;
    this.about = model.about;
    this.findings = new Findings();
    const listener = new Listener(model, this.findings, 0);
    listener.push(samples);
    listener.finish();
    this.verdict = stream ? model.read() : model.classify(samples);
    this.findings.events.sort(
      (a, b) => a.start - b.start || events.indexOf(a.name) - events.indexOf(b.name),
    );
  }
}
