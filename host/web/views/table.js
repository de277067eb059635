/** What the picture shows, as tables with the command line's columns. */

import { element, make, typed } from "../dom.js";
import { RATE, threeDecimals } from "../units.js";

/** @import { Reading } from "../model/findings.js" */
/** @import { Session } from "../sessions/session.js" */
/** @import { Stretch } from "../units.js" */

/** @param {Stretch} stretch */
const times = ({ start, end }) => [start / RATE, end / RATE].map(threeDecimals);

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
export function showTables({ about, findings, verdict, tape }, whole) {
  const rate = about.heart ? ["heart_rate"] : [];
  const scores = about.labels.map((label) => `p_${label}`);
  const columns = ["start", "end", "label", ...scores, ...rate, "reason"];
  const row = (/** @type {Reading} */ reading) => [
    ...times(reading),
    reading.label,
    ...reading.scores.map(threeDecimals),
    ...rate.map(() => reading.heartRate?.toFixed(1) ?? ""),
    reading.reason ?? "",
  ];
  const overall = whole && verdict ? [row({ ...verdict, start: 0, end: tape.end })] : [];
  const events = findings.events.map((event) => [
    ...times(event),
    event.name,
    threeDecimals(event.confidence),
  ]);
  element("tables").replaceChildren(
    table("Whole recording", columns, overall),
    table("Timeline", columns, findings.readings.map(row)),
    table("Events", ["start", "end", "event", "confidence"], events),
  );
  typed("results", HTMLDialogElement).showModal();
}
