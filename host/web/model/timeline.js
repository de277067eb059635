/** What a model has said about the sound on a tape. */

/** @import { Stretch } from "../units.js" */
/** @import { SoundEvent, Verdict } from "./model.js" */
/** @typedef {Verdict & Stretch} Reading */

export class Timeline {
  /** @type {SoundEvent[]} */
  events = [];
  /** @type {Reading[]} One for each window, in order. */
  readings = [];

  /** The reading that covers this sample, or else the last before it. @param {number} sample */
  readingAt(sample) {
    return this.readings.findLast((reading) => reading.start < sample) ?? null;
  }

  /** @param {number} sample */
  forgetBefore(sample) {
    for (const list of [this.events, this.readings]) {
      while (list.length && list[0].end < sample) list.shift();
    }
  }
}
