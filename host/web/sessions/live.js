/** Sound as it comes. A pause lets it pass unheard, so what is on the screen stays for any time. */

import { FULL_SCALE, RATE } from "../units.js";
import { Session } from "./session.js";

/** @import { Description } from "../model/model.js" */

export const HISTORY = 300 * RATE;

export class Live extends Session {
  title = "";
  paused = false;
  closed = false;
  hasSound = true; // a board on a slow link sends only its results
  inBeat = false;
  onChange = () => {};
  /** @type {(samples: Int16Array) => void} */
  onSound = () => {};
  /** @type {(why: string) => void} */
  onLost = () => {};

  /**
   * @param {"microphone" | "board"} source
   * @param {Description} about
   */
  constructor(source, about) {
    super(HISTORY, about);
    this.source = source;
  }

  /** The latest peak, from 0 at -60 dBFS to 1 at full scale. */
  get level() {
    const peak = this.tape.swing(this.tape.end - RATE / 8, this.tape.end) / (2 * FULL_SCALE);
    return this.paused ? 0 : Math.max(0, 1 + Math.log10(peak) / 3);
  }

  pause() {
    this.paused = true;
    this.inBeat = false;
  }

  resume() {
    this.paused = false;
    this.verdict = null;
    this.markBreak();
  }

  close() {
    if (!this.paused) this.pause();
    this.closed = true;
  }

  /**
   * @protected
   * @param {Int16Array} samples
   */
  append(samples) {
    this.tape.append(samples);
    this.onSound(samples);
  }

  /** @protected */
  markBreak() {
    if (this.tape.end > (this.breaks.at(-1) ?? 0)) this.breaks.push(this.tape.end);
  }

  /**
   * Whatever is older than the tape goes, so that memory does not grow.
   * @protected
   */
  changed() {
    this.timeline.forgetBefore(this.tape.start);
    while (this.breaks[0] < this.tape.start) this.breaks.shift();
    this.onChange();
  }
}
