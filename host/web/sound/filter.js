/** The firmware's listening filters: bell, diaphragm and wide. */

/**
 * @typedef {object} Filter
 * @property {string} name
 * @property {number} low In hertz.
 * @property {number} high
 * @property {number[]} taps From `listening_taps`: the first in Q12, and the others in Q14.
 */

/**
 * Two one-pole high-passes, then a Butterworth low-pass, as in firmware/listening.py.
 * @param {Filter} filter
 * @returns {(value: number) => number} It takes the samples one by one, in order.
 */
export function bandPass({ taps }) {
  const [leak, b0, a1, a2] = taps.map((tap, index) => tap / 2 ** (index ? 14 : 12));
  let [slow1, slow2, x1, x2, y1, y2] = [0, 0, 0, 0, 0, 0];
  return (value) => {
    const once = value - slow1;
    const x0 = once - slow2;
    slow1 += once * leak;
    slow2 += x0 * leak;
    [x2, x1, y2, y1] = [x1, x0, y1, b0 * (x0 + 2 * x1 + x2) - a1 * y1 - a2 * y2];
    return y1;
  };
}
