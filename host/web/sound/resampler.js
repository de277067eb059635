/** Brings sound of any rate to 8 kHz, block by block, through a windowed sinc. */

import { RATE } from "../units.js";

const ZEROS = 32; // crossings of the sinc on each side
const STEPS = 512; // values in the table between two crossings
const PASSBAND = 0.92; // of the lower Nyquist frequency, which leaves room for the transition

const SINC = Float64Array.from({ length: ZEROS * STEPS + 2 }, (_, index) => {
  const angle = (Math.PI * index) / STEPS;
  const blackman = 0.42 + 0.5 * Math.cos(angle / ZEROS) + 0.08 * Math.cos((2 * angle) / ZEROS);
  return index ? (blackman * Math.sin(angle)) / angle : 1;
});

export class Resampler {
  #rate;
  #cutoff; // as a share of the input's Nyquist frequency
  #reach; // input samples on each side of an output
  #held;
  #first; // the index, in the whole input, of the first that is held
  #made = 0;

  /** @param {number} rate */
  constructor(rate) {
    this.#rate = rate;
    this.#cutoff = PASSBAND * Math.min(1, RATE / rate);
    this.#reach = ZEROS / this.#cutoff;
    this.#held = new Float64Array(Math.ceil(this.#reach));
    this.#first = -this.#held.length;
  }

  /** @param {Float32Array | Float64Array} block */
  push(block) {
    if (this.#rate === RATE) return new Float64Array(block);
    const held = new Float64Array(this.#held.length + block.length);
    held.set(this.#held);
    held.set(block, this.#held.length);
    const output = [];
    for (; this.#centre + this.#reach < held.length; this.#made++) output.push(this.#one(held));
    const spent = Math.max(0, Math.floor(this.#centre - this.#reach));
    this.#held = held.subarray(spent);
    this.#first += spent;
    return Float64Array.from(output);
  }

  /** What is still held back. */
  finish() {
    return this.push(new Float64Array(this.#rate === RATE ? 0 : Math.ceil(this.#reach) + 1));
  }

  get #centre() {
    return (this.#made * this.#rate) / RATE - this.#first;
  }

  /** @param {Float64Array} held */
  #one(held) {
    const [centre, scale] = [this.#centre, this.#cutoff * STEPS];
    const last = Math.floor(centre + this.#reach);
    let sum = 0;
    for (let at = Math.ceil(centre - this.#reach); at <= last; at++) {
      const place = Math.abs(at - centre) * scale;
      const index = place | 0;
      sum += held[at] * (SINC[index] + (SINC[index + 1] - SINC[index]) * (place - index));
    }
    return sum * this.#cutoff;
  }
}
