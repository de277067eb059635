/** The spectrogram. Its frequencies rise as a square, which gives the low ones more room. */

import { FFT_SIZE, FRAME, powerSpectrum } from "../sound/spectrum.js";
import { clamp, quantile, RATE } from "../units.js";
import { HEAT, INK } from "./palette.js";

/** @import { Tape } from "../sound/tape.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Surface } from "./surface.js" */

const ROWS = 128;
const SLOTS = 1024; // columns that are kept: more than are ever in view
const LOWEST = 20; // hertz
const [LEAST_RANGE, MOST_RANGE] = [36, 56]; // decibels, from the darkest to the brightest
const SURVEY_STEP = 37; // between the levels from which the background is judged
const LEAST_CEILING = 85; // so that near silence stays dark
const TILT = 10; // decibels a decade, which lifts the faint upper sounds into view
const TICKS = [100, 500, 1000, 200, 2000, 50]; // the first have the first claim on room

export class Spectrogram {
  #levels = new Float32Array(SLOTS * ROWS);
  #loudest = new Float32Array(SLOTS);
  #columns = new Float64Array(SLOTS); // which one each slot holds
  #image = new ImageData(SLOTS, ROWS);
  #canvas = Object.assign(document.createElement("canvas"), { width: SLOTS, height: ROWS });
  #ceiling = LEAST_CEILING;
  #range = MOST_RANGE;
  /** @type {Tape | null} */
  #tape = null;
  #hop = 0;
  #highest = 0;
  #rows = [{ bin: 0, share: 0, lift: 0 }];

  /**
   * @param {Surface} surface
   * @param {Layout} layout
   * @param {Tape} tape
   * @param {number} highest In hertz.
   * @param {boolean} moving
   */
  draw(surface, layout, tape, highest, moving) {
    const { view, spectrogram: box } = layout;
    const hop = 8 * Math.ceil(view.span / Math.min(SLOTS - 8, Math.max(box.width, 400)) / 8);
    this.#prepare(tape, hop, highest);
    const first = Math.ceil(Math.max(view.start - hop, tape.start + FRAME / 2) / hop);
    const count = Math.floor(Math.min(view.end + hop, tape.end - FRAME / 2) / hop) + 1 - first;
    surface.fill(box, INK.panel);
    if (count > 0) {
      const slots = Array.from({ length: count }, (_, index) => this.#slot(tape, first + index));
      this.#colour(slots, moving);
      const stretch = { start: (first - 0.5) * hop, end: (first + count - 0.5) * hop };
      const { left, top, width, height } = layout.box(stretch, box);
      surface.within(box, () => {
        surface.context.drawImage(this.#canvas, 0, 0, count, ROWS, left, top, width, height);
      });
    }
    this.#drawScale(surface, layout);
  }

  /**
   * @param {Tape} tape
   * @param {number} hop
   * @param {number} highest
   */
  #prepare(tape, hop, highest) {
    if (tape === this.#tape && hop === this.#hop && highest === this.#highest) return;
    [this.#tape, this.#hop, this.#highest] = [tape, hop, highest];
    this.#columns.fill(-1);
    const [low, high] = [LOWEST, highest].map(Math.sqrt);
    this.#rows = Array.from({ length: ROWS }, (_, row) => {
      const hertz = (high - ((high - low) * (row + 0.5)) / ROWS) ** 2;
      const place = (hertz * FFT_SIZE) / RATE;
      return { bin: Math.floor(place), share: place % 1, lift: TILT * Math.log10(hertz / 100) };
    });
  }

  /**
   * Where a column's levels are, once they have been computed.
   * @param {Tape} tape
   * @param {number} column
   */
  #slot(tape, column) {
    const [slot, centre] = [column % SLOTS, column * this.#hop];
    if (this.#columns[slot] === column) return slot;
    const power = powerSpectrum(tape.slice(centre - FRAME / 2, centre + FRAME / 2));
    const levels = this.#rows.map(
      ({ bin, share, lift }) =>
        10 * Math.log10(1 + power[bin] * (1 - share) + power[bin + 1] * share) + lift,
    );
    this.#levels.set(levels, slot * ROWS);
    this.#loudest[slot] = Math.max(...levels);
    this.#columns[slot] = column;
    return slot;
  }

  /**
   * @param {number[]} slots
   * @param {boolean} moving
   */
  #colour(slots, moving) {
    // Not the very loudest, or one knock on the chest piece would darken all the rest.
    const loudest = Float32Array.from(slots, (slot) => this.#loudest[slot]);
    const ceiling = Math.max(LEAST_CEILING, quantile(loudest, 0.97) + 2);
    const some = new Float32Array(Math.ceil((slots.length * ROWS) / SURVEY_STEP)).map((_, i) => {
      const at = i * SURVEY_STEP;
      return this.#levels[slots[Math.floor(at / ROWS)] * ROWS + (at % ROWS)];
    });
    const range = clamp(ceiling - quantile(some, 0.12), LEAST_RANGE, MOST_RANGE);
    this.#ceiling += (ceiling - this.#ceiling) * (moving ? 0.1 : 1);
    this.#range += (range - this.#range) * (moving ? 0.1 : 1);
    const [pixels, floor] = [new Uint32Array(this.#image.data.buffer), this.#ceiling - this.#range];
    slots.forEach((slot, x) => {
      for (let row = 0; row < ROWS; row++) {
        const heat = ((this.#levels[slot * ROWS + row] - floor) * 255) / this.#range;
        pixels[row * SLOTS + x] = HEAT[clamp(heat | 0, 0, 255)];
      }
    });
    this.#canvas.getContext("2d")?.putImageData(this.#image, 0, 0);
  }

  /**
   * @param {Surface} surface
   * @param {Layout} layout
   */
  #drawScale(surface, { spectrogram: box, textSize }) {
    const [low, high] = [LOWEST, this.#highest].map(Math.sqrt);
    /** @type {number[]} */
    const taken = [];
    surface.font(0.9 * textSize, "right");
    for (const hertz of TICKS.filter((tick) => tick <= this.#highest)) {
      const y = box.top + (box.height * (high - Math.sqrt(hertz))) / (high - low);
      if (taken.some((other) => Math.abs(other - y) < 1.2 * surface.rem)) continue;
      taken.push(y);
      const text = hertz < 1000 ? `${hertz} Hz` : `${hertz / 1000} kHz`;
      const inside = Math.max(y, box.top + 0.3 * surface.rem);
      surface.write(text, box.left - 0.5 * surface.rem, inside, INK.dim);
      surface.fill({ ...box, top: y, height: 1 }, INK.text, 0.1);
    }
  }
}
