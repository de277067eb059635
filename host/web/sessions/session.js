/** What is on the screen: some sound, and what a model has said about it. */

import { Timeline } from "../model/timeline.js";
import { Tape } from "../sound/tape.js";

/** @import { Description, Verdict } from "../model/model.js" */

export class Session {
  timeline = new Timeline();
  /** @type {number[]} The places before which some sound is missing. */
  breaks = [];
  /** @type {Verdict | null} For a whole recording, or for the last few seconds of live sound. */
  verdict = null;

  /**
   * @param {number} capacity
   * @param {Description} about
   */
  constructor(capacity, about) {
    this.tape = new Tape(capacity);
    this.about = about;
  }
}
