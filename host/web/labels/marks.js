/** A recording's marks, as the user corrects them. */

import { clamp, RATE } from "../units.js";

/**
 * @typedef {{start: number, end: number, name: string}} TimedSound
 * @typedef {TimedSound & {checked: boolean}} Mark It is model-labelled until a person has
 *   confirmed, moved or renamed it.
 */

export const SHORTEST_MARK = RATE / 100;
const UNDO_DEPTH = 200;

export class Marks {
  /** @type {Mark | null} */
  selected = null;
  onEdit = () => {};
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
      .map(({ start, end, name, checked }) => ({
        start,
        end: Math.min(end, length),
        name,
        checked,
      }));
    this.names = [...new Set([...names, ...this.all.map(({ name }) => name)])];
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  get inOrder() {
    return this.all.toSorted((a, b) => a.start - b.start);
  }

  get unchecked() {
    return this.inOrder.filter(({ checked }) => !checked);
  }

  /** Comes before each change that `undo` is to take back as one. */
  remember() {
    this.#history.push(structuredClone(this.all));
    if (this.#history.length > UNDO_DEPTH) this.#history.shift();
  }

  undo() {
    if (!this.canUndo) return;
    this.all = this.#history.pop() ?? [];
    this.selected = null;
    this.onEdit();
  }

  /** @param {TimedSound} sound */
  add(sound) {
    this.remember();
    this.selected = { ...sound, checked: true };
    this.all.push(this.selected);
    this.place(sound.start, sound.end);
  }

  /** The next of its kind is then selected. */
  remove() {
    const gone = this.selected;
    if (!gone) return;
    this.#removeAll((mark) => mark === gone);
    const follows = (/** @type {Mark} */ mark) =>
      mark.name === gone.name && mark.start >= gone.start;
    this.selected = this.inOrder.find(follows) ?? null;
  }

  /** @param {string} name */
  clearLane(name) {
    this.#removeAll((mark) => mark.name === name);
    this.selected = null;
  }

  /** The user says that the selected mark is right. The next that needs it is then selected. */
  confirm() {
    const mark = this.selected;
    if (!mark) return;
    this.remember();
    this.#change({});
    this.selected = this.unchecked.find(({ start }) => start >= mark.start) ?? null;
  }

  confirmAll() {
    this.remember();
    for (const mark of this.all) mark.checked = true;
    this.onEdit();
  }

  /** @param {string} name */
  rename(name) {
    if (!this.selected) return;
    this.remember();
    this.#change({ name });
  }

  /**
   * Puts the selected mark between two places, which may come in either order.
   * @param {number} one
   * @param {number} other
   */
  place(one, other) {
    const start = clamp(Math.round(Math.min(one, other)), 0, this.#length - SHORTEST_MARK);
    const end = clamp(Math.round(Math.max(one, other)), start + SHORTEST_MARK, this.#length);
    this.#change({ start, end });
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

  /** Of the selected mark, which is the user's from then on. @param {Partial<Mark>} fields */
  #change(fields) {
    if (!this.selected) return;
    Object.assign(this.selected, fields, { checked: true });
    this.onEdit();
  }

  /** @param {(mark: Mark) => boolean} goes */
  #removeAll(goes) {
    this.remember();
    this.all = this.all.filter((mark) => !goes(mark));
    this.onEdit();
  }
}
