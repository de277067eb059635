/** Audacity's label tracks, and the file that says which marks a model made (docs/data.md). */

import { tidy } from "../library/entry.js";
import { Problem } from "../notice.js";
import { RATE } from "../units.js";

/** @import { Mark } from "./marks.js" */

export const MODEL_LABELLED = ".model-labelled"; // the ending of that file

const MODEL_LABELLED_HEAD =
  "# stethokit 1: a model made the marks below. Delete those lines once you have checked them.\n";
const SLACK = 0.05 * RATE; // within which a label spans its recording
const SAME_TIME = 0.001 * RATE;

/** @param {Mark[]} marks */
export function writeTrack(marks) {
  const lines = marks
    .toSorted((a, b) => a.start - b.start)
    .map(({ start, end, name }) => {
      const [from, to] = [start, end].map((at) => (at / RATE).toFixed(6));
      return `${from}\t${to}\t${tidy(name)}\n`;
    });
  return lines.join("");
}

/** With no marks in it, it says that a person has checked them all. @param {Mark[]} marks */
export function writeModelLabelled(marks) {
  return MODEL_LABELLED_HEAD + writeTrack(marks.filter(({ checked }) => !checked));
}

/**
 * A person's label that spans the recording is its class.
 * @param {File} track
 * @param {File | undefined} modelLabelled A copy of those lines that no person has checked.
 * @param {number} length Of the recording.
 */
export async function readTrack(track, modelLabelled, length) {
  const unchecked = modelLabelled ? await readLines(modelLabelled, length) : [];
  const marks = (await readLines(track, length)).map((mark) => {
    const same = (/** @type {typeof mark} */ { name, start, end }) =>
      name === mark.name &&
      Math.max(Math.abs(start - mark.start), Math.abs(end - mark.end)) <= SAME_TIME;
    return { ...mark, checked: !unchecked.some(same) };
  });
  const whole = marks.find(
    ({ start, end, checked }) => checked && start <= SLACK && Math.abs(end - length) <= SLACK,
  );
  return { label: whole?.name ?? "", marks: marks.filter((mark) => mark !== whole) };
}

/**
 * @param {File} file
 * @param {number} length
 */
async function readLines(file, length) {
  return (await file.text()).split(/\r\n?|\n/).flatMap((line, index) => {
    if (!line.trim() || /^[#\\]/.test(line)) return []; // a comment, or a label's frequency range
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
}
