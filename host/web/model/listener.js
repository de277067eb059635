/** Plays unbroken sound into a model of either kind, cut into windows as the command line cuts it. */

import { MIN_SAMPLES, RATE } from "../units.js";

/** @import { Findings } from "./findings.js" */
/** @import { Model, SoundEvent } from "./model.js" */

export class Listener {
  heard = 0;
  #model;
  #findings;
  #since;
  #window;
  #filled = 0;

  /**
   * A model has one stream, so this ends any other listener's use of it.
   * @param {Model} model
   * @param {Findings} findings Where its answers go.
   * @param {number} since The place on the tape of the first sample.
   */
  constructor(model, findings, since) {
    this.#model = model;
    this.#findings = findings;
    this.#since = since;
    this.#window = new Int16Array(model.about.window);
    if (model.about.stream) model.start();
  }

  /** @param {Int16Array} samples */
  push(samples) {
    for (let at = 0; at < samples.length; ) {
      const part = samples.subarray(at, at + Math.min(RATE, this.#window.length - this.#filled));
      if (this.#model.about.stream) this.#keep(this.#model.push(part));
      else this.#window.set(part, this.#filled);
      at += part.length;
      this.heard += part.length;
      this.#filled += part.length;
      if (this.#filled === this.#window.length) this.#closeWindow();
    }
  }

  finish() {
    if (this.#filled >= MIN_SAMPLES) this.#closeWindow();
    if (this.#model.about.stream) this.#keep(this.#model.finish());
  }

  #closeWindow() {
    const model = this.#model;
    const sound = this.#window.subarray(0, this.#filled);
    const verdict = model.about.stream ? model.recent() : model.classify(sound);
    const end = this.#since + this.heard;
    if (verdict) this.#findings.readings.push({ ...verdict, start: end - this.#filled, end });
    this.#filled = 0;
  }

  /** @param {SoundEvent[]} events */
  #keep(events) {
    for (const event of events) {
      const [start, end] = [event.start + this.#since, event.end + this.#since];
      this.#findings.events.push({ ...event, start, end });
    }
  }
}
