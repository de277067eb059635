/** The average beat and its murmur, from the words of device/c/examination/murmur.h. */

import { markup } from "./markup.js";

/**
 * @typedef {object} Murmur
 * @property {string} phase
 * @property {string} timing Within the phase, or the louder of two.
 * @property {number} level In decibels over the quietest part of the beat.
 */

const MURMUR_PHASES = ["", "systolic", "diastolic", "systolic+diastolic"];
const MURMUR_TIMINGS = ["early", "mid", "late", "holo"];
const BEAT_PARTS = ["S1", "systole", "S2", "diastole"];
const BEAT_BINS = [6, 14, 6, 14];
const SAMPLES_A_MILLISECOND = 8;

/** Which part of its phase a murmur is drawn in. @type {Record<string, number[]>} */
const TIMING_SPANS = { early: [0, 0.6], mid: [0.2, 0.8], late: [0.4, 1], holo: [0, 1] };
const BEAT_PLOT = { left: 34, right: 356, top: 22, bottom: 150 };

/**
 * Null without a whole beat. `murmur` is what one would be, if the model hears one.
 * @param {number[] | null | undefined} words
 */
export function averageBeat(words) {
  if (!words?.[0]) return null;
  const [beats, phase, timing, tenths, ...rest] = words;
  return {
    beats,
    murmur: { phase: MURMUR_PHASES[phase], timing: MURMUR_TIMINGS[timing], level: tenths / 10 },
    milliseconds: rest.slice(0, 4).map((samples) => samples / SAMPLES_A_MILLISECOND),
    decibels: rest.slice(4).map((level) => level / 10),
  };
}

/** As a clinician would write it. @param {Murmur} murmur */
export function murmurInWords({ phase, timing }) {
  if (phase === "systolic+diastolic") return "systolic and diastolic";
  return timing === "holo" ? `holo${phase}` : `${timing} ${phase}`;
}

/**
 * @param {NonNullable<ReturnType<typeof averageBeat>>} beat
 * @param {Murmur | null} murmur To shade.
 */
export function beatDrawing({ milliseconds, decibels }, murmur) {
  const { left, right, top, bottom } = BEAT_PLOT;
  const total = (/** @type {number[]} */ values) => values.reduce((a, b) => a + b, 0);
  const highest = 10 * Math.max(2, Math.ceil(Math.max(...decibels) / 10));
  const y = (/** @type {number} */ level) =>
    (bottom - ((bottom - top) * Math.max(level, 0)) / highest).toFixed(1);
  const x = (/** @type {number} */ part, /** @type {number} */ share) => {
    const time = total(milliseconds.slice(0, part)) + share * milliseconds[part];
    return Math.round(left + ((right - left) * time) / total(milliseconds));
  };

  const middles = BEAT_BINS.flatMap((bins, part) =>
    Array.from({ length: bins }, (_, bin) => x(part, (bin + 0.5) / bins)),
  );
  const points = decibels.map((level, bin) => `${middles[bin]},${y(level)}`).join(" ");
  const levels = Array.from({ length: highest / 10 + 1 }, (_, index) => 10 * index);
  const grid = levels.map(
    (level) => markup`<path class="grid" d="M${left} ${y(level)}H${right}"/>
<text x="${left - 14}" y="${y(level)}" dy="3">${level}</text>`,
  );
  const parts = BEAT_PARTS.map(
    (name, part) => markup`<path class="grid" d="M${x(part, 1)} ${top}V${bottom + 5}"/>
<text x="${x(part, 0.5)}" y="${bottom + 14}">${name}</text>`,
  );
  const shaded = murmurSpans(murmur).map(([part, from, to]) => {
    const [start, end] = [x(part, from), x(part, to)];
    return markup`<rect x="${start}" y="${top}" width="${end - start}" height="${bottom - top}"/>
<text class="murmur" x="${(start + end) / 2}" y="${top - 5}">murmur</text>`;
  });
  return markup`<svg class="beat" viewBox="0 0 360 170" role="img" aria-label="The average beat">
${shaded}${grid}${parts}<text x="${left - 14}" y="${top - 12}">dB</text>
<polygon points="${middles[0]},${bottom} ${points} ${middles.at(-1)},${bottom}"/></svg>`;
}

/** For each phase that has it, the part of the beat and two shares of that. @param {Murmur | null} murmur */
function murmurSpans(murmur) {
  if (!murmur) return [];
  const phases = murmur.phase.split("+");
  const span = TIMING_SPANS[phases.length > 1 ? "holo" : murmur.timing];
  return phases.map((phase) => [phase === "systolic" ? 1 : 3, ...span]);
}
