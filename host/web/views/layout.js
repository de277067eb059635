/** Where each part of the scope lies, and where a time falls in it. */

/** @import { Stretch } from "../units.js" */
/** @import { Box, Surface } from "./surface.js" */
/** @import { Viewport } from "./viewport.js" */

export const NARROW = 40; // rem: a phone's width is under this

export class Layout {
  /**
   * @param {Surface} surface
   * @param {Viewport} view
   * @param {string[]} names Of the lanes.
   * @param {boolean} editing Lanes are then tall enough for a finger.
   */
  constructor({ width, height, rem }, view, names, editing) {
    const narrow = width < NARROW * rem;
    const left = (narrow ? 3.6 : 5.4) * rem;
    let top = 0.5 * rem;
    const row = (/** @type {number} */ tall, gap = 0) => {
      top += tall + gap;
      return { left, top: top - tall - gap, width: width - left - 0.7 * rem, height: tall };
    };
    const lane = Math.min((editing ? 2.3 : 1.6) * rem, (0.36 * height) / (names.length || 1));
    this.view = view;
    this.names = names;
    this.textSize = narrow ? 0.75 : 0.9; // in rem
    this.lanes = names.map(() => row(lane));
    const rest = height - top - 3.9 * rem;
    this.wave = row(0.46 * rest, 0.2 * rem);
    this.spectrogram = row(0.54 * rest, 0.45 * rem);
    this.verdicts = row(1.45 * rem);
    this.axis = row(1.8 * rem);
    this.plot = { ...this.wave, top: 0, height };
  }

  /** @param {number} sample */
  x(sample) {
    return this.plot.left + ((sample - this.view.start) / this.view.span) * this.plot.width;
  }

  /** @param {number} x */
  sample(x) {
    return this.view.start + ((x - this.plot.left) / this.plot.width) * this.view.span;
  }

  /**
   * The part of a row that a stretch takes. It is never too thin to see.
   * @param {Stretch} stretch
   * @param {Box} row
   */
  box({ start, end }, row, margin = 0) {
    const [left, width] = [this.x(start), Math.max(3, this.x(end) - this.x(start))];
    return { left, width, top: row.top + margin, height: row.height - 2 * margin };
  }

  /** The name of the lane at that height, if there is one. @param {number} y */
  laneAt(y) {
    return this.names[this.lanes.findIndex(({ top, height }) => y >= top && y < top + height)];
  }
}
