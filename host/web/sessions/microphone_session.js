/** The microphone's sound, judged on this page. */

import { Findings } from "../model/findings.js";
import { Listener } from "../model/listener.js";
import { RATE } from "../units.js";
import { Live } from "./live.js";

/** @import { Model } from "../model/model.js" */
/** @import { Microphone } from "../sources/microphone.js" */

const VERDICT_EVERY = RATE / 2;

export class MicrophoneSession extends Live {
  #model;
  #listener;
  #judged = 0; // where the verdict was last renewed

  /**
   * @param {Microphone} microphone
   * @param {Model} model
   */
  constructor(microphone, model) {
    super(model.about);
    this.microphone = microphone;
    this.title = microphone.name;
    this.#model = model;
    this.#listener = new Listener(model, this.findings, 0);
    microphone.onSound = (samples) => this.hear(samples);
    microphone.onLost = (why) => this.onLost(why);
  }

  /** @param {Int16Array} samples */
  hear(samples) {
    if (this.paused) return;
    this.tape.append(samples);
    this.#listener.push(samples);
    this.inBeat = this.#model.about.stream && this.#model.inBeat();
    if (this.tape.end - this.#judged >= VERDICT_EVERY) this.#judge();
    this.changed();
  }

  /** Judges all that is on the tape again. @param {Model} model */
  use(model) {
    this.#model = model;
    this.about = model.about;
    this.findings = new Findings();
    const starts = [this.tape.start, ...this.breaks];
    starts.forEach((start, index) => {
      const next = starts.at(index + 1);
      this.#listener = new Listener(model, this.findings, start);
      this.#listener.push(this.tape.slice(start, next ?? this.tape.end));
      if (next !== undefined || this.paused) this.#listener.finish();
    });
    this.#judge();
  }

  /** @override */
  pause() {
    super.pause();
    this.#listener.finish();
  }

  /** @override */
  resume() {
    super.resume();
    this.#listener = new Listener(this.#model, this.findings, this.tape.end);
  }

  /** @override */
  close() {
    if (!this.closed) this.microphone.close();
    super.close();
  }

  #judge() {
    const { stream, window } = this.#model.about;
    this.#judged = this.tape.end;
    if (this.#listener.heard < window) this.verdict = null;
    else this.verdict = stream ? this.#model.recent() : this.findings.readingAt(this.tape.end);
  }
}
