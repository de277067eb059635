/** Replays a stretch through one of the firmware's listening filters. */

import { Problem } from "../notice.js";
import { FULL_SCALE, RATE } from "../units.js";
import { writeWav } from "./wav.js";

/** @import { Stretch } from "../units.js" */
/** @import { Tape } from "./tape.js" */
/** @typedef {{name: string, low: number, high: number, taps: number[]}} Filter */

const PLAYED_PEAK = 0.7 * FULL_SCALE;
const MOST_GAIN = 100;
const FADE = 40; // samples at each end, which would otherwise click

/**
 * Two one-pole high-passes, then a Butterworth low-pass, as in firmware/listening.py.
 * @param {Float64Array} sound
 * @param {number[]} taps From `listening_taps`: the first in Q12, and the others in Q14.
 */
function bandPass(sound, taps) {
  const [leak, b0, a1, a2] = taps.map((tap, index) => tap / 2 ** (index ? 14 : 12));
  let [slow1, slow2, x1, x2, y1, y2] = [0, 0, 0, 0, 0, 0];
  return sound.map((value) => {
    const once = value - slow1;
    const x0 = once - slow2;
    slow1 += once * leak;
    slow2 += x0 * leak;
    [x2, x1, y2, y1] = [x1, x0, y1, b0 * (x0 + 2 * x1 + x2) - a1 * y1 - a2 * y2];
    return y1;
  });
}

/**
 * Chest sounds are quiet, so each stretch is brought to the same peak.
 * @param {Int16Array} samples
 * @param {Filter | undefined} filter
 */
function forTheEar(samples, filter) {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const centred = Float64Array.from(samples, (sample) => sample - mean);
  const sound = filter ? bandPass(centred, filter.taps) : centred;
  const peak = sound.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const gain = Math.min(MOST_GAIN, PLAYED_PEAK / peak);
  const fade = (/** @type {number} */ at) => Math.min(FADE, at, sound.length - 1 - at) / FADE;
  return Int16Array.from(sound, (value, at) => Math.round(value * gain * fade(at)));
}

export class Player {
  #audio;
  #start = 0;

  /** @param {HTMLAudioElement} audio */
  constructor(audio) {
    this.#audio = audio;
  }

  /** The place on the tape that is being played, or null. */
  get position() {
    return this.#audio.paused ? null : this.#start + this.#audio.currentTime * RATE;
  }

  /** The pitch stays: an octave lower, a heart would be too deep to hear. @param {number} speed */
  setSpeed(speed) {
    this.#audio.defaultPlaybackRate = this.#audio.playbackRate = speed;
  }

  /**
   * @param {Tape} tape
   * @param {Stretch} stretch
   * @param {Filter | undefined} filter
   */
  async play(tape, { start, end }, filter) {
    const samples = tape.slice(start, end);
    if (!samples.length) return;
    this.#start = Math.max(start, tape.start);
    URL.revokeObjectURL(this.#audio.src);
    this.#audio.src = URL.createObjectURL(writeWav(forTheEar(samples, filter)));
    await this.#audio.play().catch((error) => {
      if (error.name === "AbortError") return; // stopped before it began
      throw new Problem(`The browser will not play the sound: ${error.message}`);
    });
  }

  stop() {
    this.#audio.pause();
  }
}
