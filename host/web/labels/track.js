/** Audacity's label tracks, which `stetho train` reads (docs/data.md#label-tracks). */

import { Problem } from "../notice.js";
import { RATE } from "../units.js";
import { Marks } from "./marks.js";

const SLACK = 0.05 * RATE; // within which a label spans its recording

/**
 * The class comes first, as a label that spans the recording.
 * @param {Marks} marks
 * @param {number} length
 */
export function writeTrack(marks, length) {
  const rows = [{ start: 0, end: length, name: marks.label }, ...marks.inOrder];
  const lines = rows.map(({ start, end, name }) => {
    const times = [start, end].map((at) => (at / RATE).toFixed(6));
    return `${times.join("\t")}\t${name.replace(/\s+/g, " ").trim()}\n`;
  });
  return new Blob(lines, { type: "text/plain" });
}

/**
 * @param {File} file
 * @param {string[]} names What a mark can be.
 * @param {number} length Of its recording.
 */
export async function readTrack(file, names, length) {
  const rows = (await file.text()).split(/\r\n?|\n/).flatMap((line, index) => {
    if (!line.trim() || line.startsWith("\\")) return []; // that is a label's frequency range
    const [from, to, name] = line.split("\t").map((field) => field.trim());
    const [start, end] = [from, to].map((time) => Number(time?.replace(",", ".") || "?") * RATE);
    if (!(start >= 0 && end >= start && start < length && name)) {
      throw new Problem(
        `Cannot use ${file.name}: line ${index + 1} should have a start within the recording, ` +
          "an end and a label, with tabs between.",
      );
    }
    return { start: Math.round(start), end: Math.round(end), name };
  });
  const whole = rows.find(({ start, end }) => start <= SLACK && Math.abs(end - length) <= SLACK);
  const timed = rows.filter((row) => row !== whole);
  return Object.assign(new Marks(timed, names, length), { label: whole?.name ?? "" });
}
