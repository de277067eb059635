/** A model's exported C, as WebAssembly. runtimes/wasm.py drives the same module in the same way. */

import { Problem } from "../notice.js";

/** @import { Description, Packing, SoundEvent, Verdict } from "./model.js" */

export const POOR_SIGNAL = "poor-signal";
export const SCORE_ONE = 32768;

// As in runtimes/harness/serve.c.
const REQUESTS = { CLASSIFY: 0, START: 1, PUSH: 3, FINISH: 4, READ: 5, RECENT: 6, IN_BEAT: 8 };
const EVENT_WORDS = 6;

export class ModelModule {
  #exports;

  /**
   * @param {Description & Packing} about
   * @param {any} exports Those of runtimes/harness/wasm.c.
   */
  constructor(about, exports) {
    this.about = about;
    this.#exports = exports;
  }

  /** @param {Int16Array} samples */
  classify(samples) {
    return this.#verdict(this.#serve(REQUESTS.CLASSIFY, samples));
  }

  start() {
    this.#serve(REQUESTS.START);
  }

  /** @param {Int16Array} samples A second at most, so that no event falls out of the queue. */
  push(samples) {
    return this.#events(this.#serve(REQUESTS.PUSH, samples));
  }

  finish() {
    return this.#events(this.#serve(REQUESTS.FINISH));
  }

  read() {
    return this.#verdict(this.#serve(REQUESTS.READ));
  }

  recent() {
    return this.#verdict(this.#serve(REQUESTS.RECENT));
  }

  inBeat() {
    return this.#serve(REQUESTS.IN_BEAT)[0] !== 0;
  }

  /**
   * @param {number} request
   * @param {Int16Array} samples
   */
  #serve(request, samples = new Int16Array()) {
    const { memory, room, answer, serve } = this.#exports;
    const address = room(samples.length);
    if (!address) throw new Problem("This recording is too long for the browser's memory.");
    new Int16Array(memory.buffer, address, samples.length).set(samples);
    const words = serve(address, samples.length, answer(), request);
    return new Int32Array(memory.buffer, answer(), words);
  }

  /**
   * @param {Int32Array} words
   * @returns {Verdict | null} Null if there was too little sound.
   */
  #verdict([status, label, reason, tenths, _confidence, ...rest]) {
    if (status) return null;
    const { labels, reasons, breathing } = this.about;
    return {
      label: labels[label] ?? POOR_SIGNAL,
      scores: labels.map((_, index) => rest[index] / SCORE_ONE),
      reason: reasons[reason],
      heartRate: tenths / 10 || null,
      breathingRate: (breathing && rest[rest.length - 1] / 10) || null,
    };
  }

  /**
   * @param {Int32Array} words
   * @returns {SoundEvent[]}
   */
  #events(words) {
    const wide = (/** @type {number} */ at) => (words[at] >>> 0) + words[at + 1] * 2 ** 32;
    return Array.from({ length: words.length / EVENT_WORDS }, (_, index) => {
      const at = index * EVENT_WORDS;
      const name = this.about.events[words[at + 4]];
      return { start: wide(at), end: wide(at + 2), name, confidence: words[at + 5] / SCORE_ONE };
    });
  }
}
