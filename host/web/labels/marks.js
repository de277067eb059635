/** A recording's marks and class, as the user corrects them. */

import { clamp, RATE } from "../units.js";

/** @typedef {{start: number, end: number, name: string}} Mark */

export const SHORTEST_MARK = RATE / 100;
const UNDO_DEPTH = 200;

export class Marks {
  /** @type {Mark | null} */
  selected = null;
  label = ""; // the class of the whole recording
  unsaved = false;
  #length;
  /** @type {Mark[][]} */
  #history = [];

  /**
   * @param {Mark[]} marks
   * @param {string[]} names What a mark can be, beside what these are.
   * @param {number} length Of the recording.
   */
  constructor(marks, names, length) {
    this.#length = length;
    this.all = marks
      .filter(({ start }) => start < length)
      .map(({ start, end, name }) => ({ start, end: Math.min(end, length), name }));
    this.names = [...new Set([...names, ...this.all.map(({ name }) => name)])];
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  get inOrder() {
    return this.all.toSorted((a, b) => a.start - b.start);
  }

  /** Comes before each change that `undo` is to take back as one. */
  remember() {
    this.#history.push(structuredClone(this.all));
    if (this.#history.length > UNDO_DEPTH) this.#history.shift();
    this.unsaved = true;
  }

  undo() {
    if (!this.canUndo) return;
    this.all = this.#history.pop() ?? [];
    this.selected = null;
    this.unsaved = true;
  }

  /** @param {Mark} mark */
  add(mark) {
    this.remember();
    this.selected = { ...mark };
    this.all.push(this.selected);
    this.place(mark.start, mark.end);
  }

  /** The next of its kind is then selected, so that a held key clears a lane. */
  remove() {
    const gone = this.selected;
    if (!gone) return;
    this.remember();
    this.all = this.all.filter((mark) => mark !== gone);
    const follows = (/** @type {Mark} */ mark) =>
      mark.name === gone.name && mark.start >= gone.start;
    this.selected = this.inOrder.find(follows) ?? null;
  }

  /**
   * Puts the selected mark between two places, which may come in either order.
   * @param {number} one
   * @param {number} other
   */
  place(one, other) {
    if (!this.selected) return;
    const start = clamp(Math.round(Math.min(one, other)), 0, this.#length - SHORTEST_MARK);
    const end = clamp(Math.round(Math.max(one, other)), start + SHORTEST_MARK, this.#length);
    Object.assign(this.selected, { start, end });
  }

  /** Moves the selected mark, and keeps its length. @param {number} start */
  moveTo(start) {
    if (!this.selected) return;
    const length = this.selected.end - this.selected.start;
    const inside = clamp(start, 0, this.#length - length);
    this.place(inside, inside + length);
  }

  /**
   * Selects the next mark, or the one before.
   * @param {1 | -1} direction
   * @param {number} from Where to begin if none is selected.
   */
  step(direction, from) {
    const marks = this.inOrder;
    const index = this.selected
      ? marks.indexOf(this.selected) + direction
      : marks.findIndex((mark) => mark.end >= from);
    this.selected = marks[clamp(index, 0, marks.length - 1)] ?? null;
  }
}
