/** Mixes, resamples and rounds by the rules of audio/conversion.py. At 8 kHz the bits are equal. */

import { Problem } from "../notice.js";
import { clamp, FULL_SCALE, RATE, roundToEven } from "../units.js";
import { Resampler } from "./resampler.js";

/** @import { Decoded } from "./wav.js" */

const BLOCK_FRAMES = 1 << 16;
const LARGEST = 1e100; // so that sums of squares stay finite

/** @param {number} value In steps of a 16-bit sample. */
export const toSample = (value) => clamp(roundToEven(value), -FULL_SCALE, FULL_SCALE - 1);

/** @param {Decoded} sound */
export function convert(sound) {
  const { means, weights } = survey(sound);
  const count = roundToEven((sound.frames * RATE) / sound.rate);
  if (!weights.some(Boolean)) return new Int16Array(count).fill(toSample(means[0] * FULL_SCALE));
  // The offset goes first, or the resampler would ring at the step that it makes at each end.
  const offsets = means.map((mean) => (sound.rate === RATE ? 0 : mean));
  const [resampler, mixed] = [new Resampler(sound.rate), new Float64Array(count)];
  let filled = 0;
  const keep = (/** @type {Float64Array} */ part) => {
    mixed.set(part.subarray(0, count - filled), filled);
    filled = Math.min(count, filled + part.length);
  };
  for (let first = 0; first < sound.frames; first += BLOCK_FRAMES) {
    const block = new Float64Array(Math.min(BLOCK_FRAMES, sound.frames - first));
    weights.forEach((weight, channel) => {
      for (let at = 0; at < block.length; at++) {
        block[at] += (sound.at(first + at, channel) - offsets[channel]) * weight * FULL_SCALE;
      }
    });
    keep(resampler.push(block));
  }
  keep(resampler.finish());
  return quantise(mixed);
}

/**
 * Channels are averaged, except that one 20 dB below the loudest counts as dead, and one in
 * opposite phase is turned round. Without any sound, all weights are zero.
 * @param {Decoded} sound
 */
function survey({ rate, channels, frames, at }) {
  const moments = (/** @type {number} */ a, /** @type {number} */ b) => {
    const [firstA, firstB] = [at(0, a), at(0, b)];
    let [sumA, sumB, product] = [0, 0, 0];
    for (let frame = 0; frame < frames; frame++) {
      const value = at(frame, a);
      if (!(Math.abs(value) < LARGEST)) {
        throw new Problem(`the sample at ${(frame / rate).toFixed(3)} s is ${value}`);
      }
      const moved = at(frame, b) - firstB;
      sumA += value - firstA;
      sumB += moved;
      product += (value - firstA) * moved;
    }
    return { mean: firstA + sumA / frames, covariance: product - (sumA * sumB) / frames };
  };
  const own = Array.from({ length: channels }, (_, channel) => moments(channel, channel));
  const powers = own.map(({ covariance }) => covariance);
  const loudest = powers.indexOf(Math.max(...powers));
  const signs = powers.map((power, channel) => {
    if (!(power > powers[loudest] / 100)) return 0;
    return channel !== loudest && moments(channel, loudest).covariance < -power / 2 ? -1 : 1;
  });
  const alive = signs.filter(Boolean);
  const weights = signs.map((sign) => sign && (sign * alive[0]) / alive.length);
  return { means: own.map(({ mean }) => mean), weights };
}

/**
 * Values that 16 bits hold exactly stay as they are. A sound that would lose its detail in rounding
 * is centred and amplified by a power of two, and one that would clip is made to fit.
 * @param {Float64Array} values
 */
function quantise(values) {
  let [total, low, high] = [0, Infinity, -Infinity];
  for (const value of values) {
    total += value;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  const fits = roundToEven(low) >= -FULL_SCALE && roundToEven(high) < FULL_SCALE;
  const faint = high > low && high - low < FULL_SCALE / 8 && !values.every(Number.isInteger);
  let [mean, gain] = [0, 1];
  if (!fits || faint) {
    mean = total / values.length;
    const peak = Math.max(high - mean, mean - low);
    const exponent = Math.max(Math.floor(Math.log2(peak)) + 1, -1000);
    gain = peak < FULL_SCALE / 4 ? 2 ** (14 - exponent) : Math.min(1, (FULL_SCALE - 1) / peak);
  }
  return new Int16Array(values.length).map((_, at) => toSample((values[at] - mean) * gain));
}
