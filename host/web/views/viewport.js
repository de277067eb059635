/** Which stretch of the tape is in view, and which is selected. */

import { clamp, RATE } from "../units.js";

/** @import { Tape } from "../sound/tape.js" */
/** @import { Stretch } from "../units.js" */

const [NARROWEST, WIDEST] = [RATE / 2, 60 * RATE];
const CATCH_UP = 3; // how fast, per second, the view closes on live sound

export class Viewport {
  end = 0;
  /** @type {Stretch | null} */
  selection = null;
  #tape;
  #grows;

  /**
   * @param {Tape} tape
   * @param {number} span
   * @param {boolean} grows Whether sound is still coming, and enters from the right.
   */
  constructor(tape, span, grows) {
    this.#tape = tape;
    this.#grows = grows;
    this.span = Math.min(span, this.#widest);
    this.scrollTo(grows ? tape.end : 0);
  }

  get start() {
    return this.end - this.span;
  }

  /** The least that `end` can be. */
  get earliestEnd() {
    return Math.min(this.#tape.start + this.span, this.#tape.end);
  }

  get atEnd() {
    return this.end >= this.#tape.end;
  }

  get #widest() {
    return this.#grows ? WIDEST : Math.min(WIDEST, this.#tape.end);
  }

  /** @param {number} end */
  scrollTo(end) {
    this.end = clamp(end, this.earliestEnd, this.#tape.end);
  }

  /** @param {Stretch} stretch */
  reveal({ start, end }) {
    if (start < this.start || end > this.end) this.scrollTo((start + end + this.span) / 2);
  }

  /**
   * @param {number} factor Over 1 shows more.
   * @param {number} fixed The place that stays where it is.
   */
  zoom(factor, fixed) {
    const span = Math.min(Math.max(this.span * factor, NARROWEST), this.#widest);
    const end = fixed + ((this.end - fixed) * span) / this.span;
    this.span = span;
    this.scrollTo(end);
  }

  /** Sound comes in blocks, and the view glides after it. @param {number} seconds */
  follow(seconds) {
    const behind = this.#tape.end - this.end;
    const step = seconds * (RATE / 2 + CATCH_UP * behind);
    this.end = behind > this.span ? this.#tape.end : Math.min(this.end + step, this.#tape.end);
  }
}
