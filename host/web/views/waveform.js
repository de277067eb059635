/** The waveform, scaled to what is in view, in the colour of each sound that was found. */

import { quantile } from "../units.js";
import { colourOf, WAVE_COLOUR } from "./palette.js";

/** @import { TimedSound } from "../labels/marks.js" */
/** @import { Tape } from "../sound/tape.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Surface } from "./surface.js" */

const LEAST_PEAK = 24; // so that the last bit's noise does not fill the height
const EASING = 0.08; // of the scale towards its aim, in each frame of live sound

/**
 * The lowest and highest sample of each column, about their mean. Columns keep their place on the
 * tape, so the picture does not shimmer as it scrolls.
 * @param {Tape} tape
 * @param {number} first
 * @param {number} count
 * @param {number} step Samples in a column.
 */
function extremes(tape, first, count, step) {
  const start = Math.floor(first * step);
  const samples = tape.slice(start, (first + count) * step + 1);
  const [lows, highs] = [new Float32Array(count), new Float32Array(count)];
  let sum = 0;
  for (let column = 0, at = 0; column < count; column++) {
    const last = Math.min(Math.floor((first + column + 1) * step) - start, samples.length - 1);
    let [low, high] = [samples[at], samples[at]]; // the last of the column before, to join them
    while (at < last) {
      low = Math.min(low, samples[++at]);
      high = Math.max(high, samples[at]);
    }
    lows[column] = low;
    highs[column] = high;
    sum += (low + high) / 2;
  }
  return [lows, highs].map((values) => values.map((value) => value - sum / count));
}

/**
 * One knock on the chest piece is cut off, or it would flatten all the rest.
 * @param {Float32Array} sizes
 */
function peakOf(sizes) {
  return Math.max(LEAST_PEAK, Math.min(2 * quantile(sizes, 0.99), quantile(sizes, 1)));
}

export class Waveform {
  #peak = LEAST_PEAK;

  /**
   * @param {Surface} surface
   * @param {Layout} layout
   * @param {Tape} tape
   * @param {TimedSound[]} marks
   * @param {boolean} moving
   */
  draw(surface, layout, tape, marks, moving) {
    const { view, wave, names } = layout;
    const pixel = 1 / devicePixelRatio;
    const step = (pixel * view.span) / wave.width;
    const first = Math.ceil(Math.max(view.start, tape.start) / step);
    const count = Math.floor(view.end / step) - first;
    if (count <= 0) return;
    const [lows, highs] = extremes(tape, first, count, step);
    const peak = peakOf(highs.map((high, column) => Math.max(high, -lows[column])));
    this.#peak *= (peak / this.#peak) ** (moving ? (peak > this.#peak ? 4 : 1) * EASING : 1);

    const left = Math.round(layout.x(first * step) / pixel) * pixel;
    const [middle, scale] = [wave.top + wave.height / 2, (0.47 * wave.height) / this.#peak];
    const weight = Math.max(1, Math.round((0.09 * surface.rem) / pixel)) * pixel;
    surface.within(wave, () => {
      const colours = new Array(count).fill(WAVE_COLOUR);
      for (const mark of marks.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name))) {
        const colour = colourOf(mark.name, names);
        const [from, to] = [mark.start, mark.end].map((at) => Math.max(0, at / step - first));
        surface.fill(layout.box(mark, wave), colour, 0.13);
        colours.fill(colour, from, to + 1);
      }
      colours.forEach((colour, column) => {
        if (colour !== colours[column - 1]) surface.context.fillStyle = colour;
        const top = middle - highs[column] * scale - weight / 2;
        const height = (highs[column] - lows[column]) * scale + weight;
        surface.context.fillRect(left + column * pixel, top, weight, height);
      });
    });
  }
}
