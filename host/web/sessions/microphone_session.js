/** The microphone's sound, judged on this page. */

import { Inference } from "../model/inference.js";
import { Timeline } from "../model/timeline.js";
import { RATE } from "../units.js";
import { Live } from "./live.js";

/** @import { Model } from "../model/model.js" */
/** @import { Microphone } from "../sources/microphone.js" */

const VERDICT_EVERY = RATE / 2;

export class MicrophoneSession extends Live {
  #model;
  #inference;
  #judged = 0; // where the verdict was last renewed

  /**
   * @param {Microphone} microphone
   * @param {Model} model
   */
  constructor(microphone, model) {
    super("microphone", model.about);
    this.microphone = microphone;
    this.title = microphone.name;
    this.#model = model;
    this.#inference = new Inference(model.live, this.timeline, 0);
    microphone.onSound = (samples) => this.#receive(samples);
    microphone.onLost = (why) => this.onLost(why);
  }

  /** @param {Int16Array} samples */
  #receive(samples) {
    if (this.paused) return;
    this.append(samples);
    this.#inference.push(samples);
    this.inBeat = this.#model.about.stream && this.#model.live.inBeat();
    if (this.tape.end - this.#judged >= VERDICT_EVERY) this.#judge();
    this.changed();
  }

  /** Judges all that is on the tape again. @param {Model} model */
  use(model) {
    this.#model = model;
    this.about = model.about;
    this.timeline = new Timeline();
    const starts = [this.tape.start, ...this.breaks];
    starts.forEach((start, index) => {
      const next = starts.at(index + 1);
      this.#inference = new Inference(model.live, this.timeline, start);
      this.#inference.push(this.tape.slice(start, next ?? this.tape.end));
      if (next !== undefined || this.paused) this.#inference.finish();
    });
    this.#judge();
  }

  /** @override */
  pause() {
    super.pause();
    this.#inference.finish();
  }

  /** @override */
  resume() {
    super.resume();
    this.#inference = new Inference(this.#model.live, this.timeline, this.tape.end);
  }

  /** @override */
  close() {
    if (!this.closed) this.microphone.close();
    super.close();
  }

  #judge() {
    const { stream, window } = this.#model.about;
    this.#judged = this.tape.end;
    if (this.#inference.count < window) this.verdict = null;
    else if (stream) this.verdict = this.#model.live.recent();
    else this.verdict = this.timeline.readingAt(this.tape.end);
  }
}
