/** A board's sound, with the verdicts and events that the board itself computed. */

import { Timeline } from "../model/timeline.js";
import { notify } from "../notice.js";
import { RATE } from "../units.js";
import { Live } from "./live.js";

/** @import { Reading } from "../model/timeline.js" */
/** @import { Description } from "../model/model.js" */
/** @import { Board } from "../sources/board.js" */
/** @import { Hello, Message } from "../sources/lines.js" */
/** @import { Stretch } from "../units.js" */

const LONGEST_GAP = 64 * RATE; // beyond the longest window; a longer one is not drawn to scale
const AUDIO_LAG = RATE; // by which results may run ahead of the sound
const MOST_KEPT = 20000; // a bound for a board whose clock stands still

/**
 * As far as its greeting tells.
 * @param {string} name
 * @param {string[]} labels
 * @param {string[]} events
 * @returns {Description}
 */
function describeBoardModel(name, labels, events) {
  const heart = events.includes("S1");
  const normal = labels.includes("normal") ? "normal" : null;
  return { name, labels, events, normal, heart, breathing: false, organ: null };
}

export class BoardSession extends Live {
  /** @type {number | null} From the board's clock to the tape's. Unknown after a pause. */
  #offset = null;
  #since = 0; // where on the tape that offset begins to hold

  /** @param {Board} board */
  constructor(board) {
    super("board", describeBoardModel("", [], []));
    this.board = board;
    this.title = "Waiting for the board…";
    board.onMessage = (message) => this.#receive(message);
    board.onLost = (why) => this.onLost(why);
  }

  /** @override */
  resume() {
    super.resume();
    this.#offset = null;
  }

  /** @override */
  close() {
    super.close();
    return this.board.close();
  }

  /** @param {Message} message */
  #receive(message) {
    if (message.type === "hello") this.#introduce(message);
    else if (message.type === "notice") {
      if (message.code === "no-audio") this.hasSound = false;
      notify(`The board says: ${message.text}`);
    } else if (this.paused) return;
    else if (message.type === "audio") {
      this.#advanceTo(message.start);
      this.append(message.samples);
      this.hasSound = true;
    } else if (message.type === "result") this.#result(message.reading);
    else this.#keep(this.timeline.events, message.event);
    this.changed();
  }

  /** @param {Hello} hello */
  #introduce({ model, labels, events }) {
    this.title = "Board";
    if (model === this.about.name) return;
    this.about = describeBoardModel(model, labels, events);
    this.timeline = new Timeline();
    this.verdict = null;
  }

  /** @param {Reading} reading */
  #result(reading) {
    if (reading.scores.length !== this.about.labels.length) return;
    const ahead = reading.end + (this.#offset ?? Infinity) - this.tape.end;
    if (ahead > AUDIO_LAG || !this.hasSound) this.#advanceTo(reading.end);
    this.about.heart ||= reading.heartRate !== null;
    this.about.breathing ||= reading.breathingRate !== null;
    this.verdict = reading;
    this.#keep(this.timeline.readings, reading);
  }

  /** Makes the tape end at that time of the board's, with silence for what was lost. @param {number} time */
  #advanceTo(time) {
    const gap = time + (this.#offset ?? Infinity) - this.tape.end;
    if (!gap) return;
    if (this.hasSound) this.markBreak();
    if (gap > 0 && gap <= LONGEST_GAP) this.tape.append(new Int16Array(gap));
    else [this.#offset, this.#since] = [this.tape.end - time, this.tape.end];
  }

  /**
   * @template {Stretch} T
   * @param {T[]} list
   * @param {T} found
   */
  #keep(list, found) {
    if (this.#offset === null) return;
    const [start, end] = [found.start + this.#offset, found.end + this.#offset];
    if (end > this.#since) list.push({ ...found, start: Math.max(start, this.#since), end });
    if (list.length > MOST_KEPT) list.shift();
  }
}
