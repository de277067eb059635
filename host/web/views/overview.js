/** All that is on the tape, in small, with the part that is in view. It is also the scroll bar. */

import { clock, RATE } from "../units.js";
import { colourOf, INK, WAVE_COLOUR } from "./palette.js";
import { Surface } from "./surface.js";

/** @import { App } from "../app.js" */

const BAR = 3; // pixels from one bar to the next
const LEAST_LIVE = 60 * RATE; // so that the first seconds of live sound do not fill it

export class Overview {
  #start = 0;
  #length = 1;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.surface = new Surface(canvas);
  }

  /** @param {number} x */
  sample(x) {
    return this.#start + (x / this.surface.width) * this.#length;
  }

  /** @param {App} app */
  draw({ session, view, recording }) {
    const { surface } = this;
    if (!session) return;
    surface.begin();
    const { tape, timeline, about } = session;
    const { width, height, context, canvas } = surface;
    this.#start = tape.start;
    this.#length = Math.max(tape.end - tape.start, recording ? 1 : LEAST_LIVE);
    const step = Math.ceil((BAR * this.#length) / width);
    const x = (/** @type {number} */ at) => ((at - this.#start) / this.#length) * width;

    const bars = [];
    for (let at = Math.floor(tape.start / step) * step; at < tape.end; at += step) {
      bars.push({ at, swing: Math.sqrt(tape.swing(at, at + step)) });
    }
    const scale = (0.8 * height) / Math.max(8, ...bars.map(({ swing }) => swing));
    for (const { at, swing } of bars) {
      const reading = timeline.readingAt(at + 1);
      const judged = reading && reading.end > at;
      const tall = Math.max(1, swing * scale);
      context.fillStyle = judged ? colourOf(reading.label, about.labels) : WAVE_COLOUR;
      context.globalAlpha = at + step > view.start && at < view.end ? 0.9 : 0.4;
      context.fillRect(x(at), (height - tall) / 2, BAR - 1, tall);
    }

    const left = Math.max(1, x(view.start));
    Object.assign(context, { globalAlpha: 1, strokeStyle: INK.text, lineWidth: 1.5 });
    context.beginPath();
    context.roundRect(left, 1, Math.max(4, x(view.end) - left - 1), height - 2, 4);
    context.stroke();
    Object.assign(canvas, {
      ariaValueMin: Math.round(view.earliestEnd / RATE),
      ariaValueMax: Math.round(tape.end / RATE),
      ariaValueNow: Math.round(view.end / RATE),
      ariaValueText: `${clock(Math.max(0, view.start))} to ${clock(view.end)}`,
    });
  }
}
