/** Records live sound into the library as it comes, since a phone reloads a page without warning. */

import { measureSound, newEntry, timestamp } from "../library/entry.js";
import { MIN_SAMPLES, RATE } from "../units.js";

/** @import { Entry } from "../library/entry.js" */
/** @import { Library } from "../library/library.js" */
/** @import { Live } from "./live.js" */

const LONGEST_RECORDING = 120 * RATE;
const KEEP_EVERY = RATE;

export class Recorder {
  #live;
  #library;
  #start;
  #entry;

  /**
   * @param {Live} live
   * @param {Library} library
   * @param {Partial<Entry>} known
   */
  constructor(live, library, known) {
    this.#live = live;
    this.#library = library;
    this.#start = live.tape.end;
    const name = `recording-${timestamp()}`;
    this.#entry = newEntry(new Int16Array(), { name, source: live.source, ...known });
  }

  get length() {
    return this.#live.tape.end - this.#start;
  }

  get full() {
    return this.length >= LONGEST_RECORDING;
  }

  /** Whether some of its sound never arrived. */
  get broken() {
    return this.#live.breaks.some((at) => at > this.#start);
  }

  /** After each block of sound. */
  follow() {
    if (this.length - this.#entry.length >= KEEP_EVERY) this.keep();
  }

  /** All of it so far. Null while that is too short to judge. */
  keep() {
    if (this.length < MIN_SAMPLES) return null;
    const samples = this.#live.tape.slice(this.#start, this.#live.tape.end);
    const entry = Object.assign(this.#entry, measureSound(samples));
    this.#library.keep(entry, samples);
    return { entry, samples };
  }
}
