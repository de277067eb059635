/** Time is counted in samples everywhere, and becomes seconds only to be shown. */

export const RATE = 8000;
export const FULL_SCALE = 32768;
export const MIN_SAMPLES = 512; // that a model can judge

/** @typedef {{start: number, end: number}} Stretch */

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @type {(a: Stretch, b: Stretch) => boolean} */
export const overlap = (a, b) => a.start <= b.end && b.start <= a.end;

/** It sorts them. @type {(values: Float32Array, share: number) => number} */
export const quantile = (values, share) => values.sort()[Math.round(share * (values.length - 1))];

/** As NumPy rounds. @param {number} value */
export function roundToEven(value) {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 ? nearest - 1 : nearest;
}

/** As the command line prints it. Only sixteenths can lie exactly halfway. @param {number} value */
export function threeDecimals(value) {
  return (Number.isInteger(16 * value) ? roundToEven(1000 * value) / 1000 : value).toFixed(3);
}

/** Such as "1 mark" or "2 marks". @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Minutes and seconds, such as 1:07. @param {number} samples */
export function clock(samples, decimals = 0) {
  const steps = 10 ** decimals;
  const seconds = Math.floor((samples * steps) / RATE) / steps;
  const rest = (seconds % 60).toFixed(decimals);
  return `${Math.floor(seconds / 60)}:${rest.padStart(decimals ? decimals + 3 : 2, "0")}`;
}
