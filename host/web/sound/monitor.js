/** Plays live sound into headphones, filtered and amplified, but never above a fixed peak. */

import { FULL_SCALE, RATE } from "../units.js";
import { bandPass } from "./filter.js";

/** @import { Filter } from "./filter.js" */

const MONITOR_PEAK = 0.5; // of full scale
const MONITOR_GAIN = 50; // at most
const RELEASE = Math.exp(-1 / (3 * RATE)); // the gain recovers from a knock over some seconds
const DRIFT = 1 / 512; // how fast an offset is followed and taken out: 2.5 Hz

// How far ahead of the ear the sound is queued, in samples. It grows each time that it runs out.
const [FIRST_LEAD, LEAD_STEP, MOST_LEAD] = [0.04 * RATE, 0.02 * RATE, 0.4 * RATE];

export class Monitor {
  #context = new AudioContext({ sampleRate: RATE, latencyHint: "interactive" });
  #filter = (/** @type {number} */ value) => value;
  /** @type {number | undefined} */
  #offset;
  #envelope = 0;
  #lead = FIRST_LEAD;
  #queuedTo = 0; // in samples, by the context's clock

  /** @param {Filter | undefined} filter */
  setFilter(filter) {
    this.#filter = filter ? bandPass(filter) : (value) => value;
  }

  /** @param {Int16Array} samples */
  play(samples) {
    const context = this.#context;
    const now = Math.ceil(context.currentTime * RATE);
    if (!samples.length || this.#queuedTo - now > 2 * MOST_LEAD) return; // late sound is no use
    if (this.#queuedTo <= now) {
      this.#queuedTo = now + this.#lead;
      this.#lead = Math.min(this.#lead + LEAD_STEP, MOST_LEAD);
    }
    const buffer = context.createBuffer(1, samples.length, RATE);
    buffer.getChannelData(0).set(Float32Array.from(samples, (sample) => this.#shape(sample)));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.#queuedTo / RATE);
    this.#queuedTo += samples.length;
  }

  close() {
    this.#context.close();
  }

  /** The gain falls within the sample that needs it, so a knock cannot hurt. @param {number} sample */
  #shape(sample) {
    this.#offset ??= sample;
    this.#offset += (sample - this.#offset) * DRIFT;
    const value = this.#filter(sample - this.#offset) / FULL_SCALE;
    this.#envelope = Math.max(Math.abs(value), this.#envelope * RELEASE);
    return value * Math.min(MONITOR_GAIN, MONITOR_PEAK / this.#envelope);
  }
}
