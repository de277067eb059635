/** What the picture shows, as tables with the command line's columns. */

import { element, make, typed } from "../dom.js";
import { RATE, threeDecimals } from "../units.js";

/** @import { Reading } from "../model/timeline.js" */
/** @import { Description, Verdict } from "../model/model.js" */
/** @import { Session } from "../sessions/session.js" */
/** @import { Stretch } from "../units.js" */

/** @param {Stretch} stretch */
const times = ({ start, end }) => [start / RATE, end / RATE].map(threeDecimals);

/** @param {Description} about */
export function verdictColumns({ labels, heart, breathing }) {
  const scores = labels.map((label) => `p_${label}`);
  const last = heart ? ["heart_rate", "reason"] : ["reason"];
  return ["label", ...scores, ...last, ...(breathing ? ["breathing_rate"] : [])];
}

/**
 * @param {Description} about
 * @param {Verdict} verdict
 */
export function verdictCells(about, { label, scores, reason, heartRate, breathingRate }) {
  const rate = (/** @type {boolean} */ given, /** @type {number | null} */ value) =>
    given ? [value?.toFixed(1) ?? ""] : [];
  const last = [...rate(about.heart, heartRate), reason ?? ""];
  return [label, ...scores.map(threeDecimals), ...last, ...rate(about.breathing, breathingRate)];
}

/**
 * @param {string} caption
 * @param {string[]} columns
 * @param {string[][]} rows
 */
function table(caption, columns, rows) {
  if (!rows.length) return "";
  const head = make("thead", make("tr", ...columns.map((column) => make("th", column))));
  const body = make("tbody");
  for (const row of rows) body.append(make("tr", ...row.map((cell) => make("td", cell))));
  return make("table", make("caption", caption), head, body);
}

/**
 * @param {Session} session
 * @param {boolean} whole Whether its verdict is of all of it.
 */
export function showTables({ about, timeline, verdict, tape }, whole) {
  const columns = ["start", "end", ...verdictColumns(about)];
  const row = (/** @type {Reading} */ reading) => [
    ...times(reading),
    ...verdictCells(about, reading),
  ];
  const overall = whole && verdict ? [row({ ...verdict, start: 0, end: tape.end })] : [];
  const events = timeline.events.map((event) => [
    ...times(event),
    event.name,
    threeDecimals(event.confidence),
  ]);
  element("tables").replaceChildren(
    table("Whole recording", columns, overall),
    table("Timeline", columns, timeline.readings.map(row)),
    table("Events", ["start", "end", "event", "confidence"], events),
  );
  typed("results", HTMLDialogElement).showModal();
}
