/** A recording's waveform, small enough for a row of a table. */

import { markup } from "./markup.js";

/** @import { ExaminedSite } from "./patient.js" */

const OUTLINE_COLUMNS = 300;
const OUTLINE_HEIGHT = 14; // either side of the middle

/** The peak of each stretch of the sound. @param {ArrayLike<number>} samples */
export function outline(samples) {
  return Array.from({ length: OUTLINE_COLUMNS }, (_, column) => {
    const [start, end] = [column, column + 1].map((at) => (at * samples.length) / OUTLINE_COLUMNS);
    let peak = 0;
    for (let at = Math.floor(start); at < end; at++) peak = Math.max(peak, Math.abs(samples[at]));
    return peak;
  });
}

/**
 * @param {ExaminedSite} site
 * @param {{start: number, end: number}[]} events To underline.
 */
export function outlineDrawing({ wave, seconds }, events) {
  if (!wave) return null;
  // One knock must not flatten the rest.
  const full = [...wave].sort((a, b) => a - b)[Math.floor(0.97 * wave.length)] || 1;
  const strokes = wave.map((peak, column) => {
    const height = Math.max(0.3, Math.min(1, peak / full) * OUTLINE_HEIGHT).toFixed(1);
    return `M${column} -${height}V${height}`;
  });
  const x = (/** @type {number} */ time) => ((time / seconds) * wave.length).toFixed(1);
  const marks = events.map(({ start, end }) => `M${x(start)} 18H${x(end)}`);
  return markup`<svg class="outline" viewBox="0 -15 ${wave.length} 35" preserveAspectRatio="none"
 aria-hidden="true"><path d="${strokes.join("")}"/><path class="marks" d="${marks.join("")}"/></svg>`;
}
