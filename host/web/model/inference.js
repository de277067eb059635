/** Plays unbroken sound into a model of either kind, cut into windows as the command line cuts it. */

import { MIN_SAMPLES, RATE } from "../units.js";

/** @import { Timeline } from "./timeline.js" */
/** @import { SoundEvent } from "./model.js" */
/** @import { ModelModule } from "./module.js" */

export class Inference {
  count = 0; // of the samples so far
  #model;
  #timeline;
  #since;
  #window;
  #filled = 0;

  /**
   * A module has one stream, so this ends any other use of it.
   * @param {ModelModule} model
   * @param {Timeline} timeline Where its answers go.
   * @param {number} since The place on the tape of the first sample.
   */
  constructor(model, timeline, since) {
    this.#model = model;
    this.#timeline = timeline;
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
      this.count += part.length;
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
    const end = this.#since + this.count;
    if (verdict) this.#timeline.readings.push({ ...verdict, start: end - this.#filled, end });
    this.#filled = 0;
  }

  /** @param {SoundEvent[]} events */
  #keep(events) {
    for (const event of events) {
      const [start, end] = [event.start + this.#since, event.end + this.#since];
      this.#timeline.events.push({ ...event, start, end });
    }
  }
}
