/** Replays a stretch through one of the firmware's listening filters. */

import { Problem } from "../notice.js";
import { FULL_SCALE, RATE } from "../units.js";
import { bandPass } from "./filter.js";
import { writeWav } from "./wav.js";

/** @import { Stretch } from "../units.js" */
/** @import { Tape } from "./tape.js" */
/** @import { Filter } from "./filter.js" */

const PLAYED_PEAK = 0.7 * FULL_SCALE;
const MOST_GAIN = 100;
const FADE = 40; // samples at each end, which would otherwise click

/**
 * Chest sounds are quiet, so each stretch is brought to the same peak.
 * @param {Int16Array} samples
 * @param {Filter | undefined} filter
 */
function forTheEar(samples, filter) {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const centred = Float64Array.from(samples, (sample) => sample - mean);
  const sound = filter ? centred.map(bandPass(filter)) : centred;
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
