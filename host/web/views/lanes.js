/** The rows above and below the sound: a lane for each kind of mark, the verdicts, and the time. */

import { clock, overlap, RATE } from "../units.js";
import { headline } from "./advice.js";
import { inDoubt } from "./certainty.js";
import { NARROW } from "./layout.js";
import { colourOf, INK } from "./palette.js";

/** @import { Mark, TimedSound } from "../labels/marks.js" */
/** @import { Session } from "../sessions/session.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Box, Surface } from "./surface.js" */

const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30];

/**
 * @param {Surface} surface
 * @param {Box} row
 * @param {string} name
 * @param {string} colour
 */
function nameRow(surface, { left, top, height }, name, colour) {
  const short = name.length > 12 ? `${name.slice(0, 11)}…` : name;
  const gap = 0.5 * surface.rem;
  surface.write(short, left - gap, top + height / 2, colour, left - 1.5 * gap);
}

/**
 * @param {Surface} surface
 * @param {Layout} layout
 * @param {(Mark | TimedSound)[]} marks While they are corrected, the model-labelled are hollow.
 * @param {Mark | null} selected
 */
export function drawLanes(surface, layout, marks, selected) {
  const [margin, radius] = [0.14 * surface.rem, 0.3 * surface.rem];
  layout.names.forEach((name, index) => {
    const [lane, colour] = [layout.lanes[index], colourOf(name, layout.names)];
    const track = { ...lane, top: lane.top + margin, height: lane.height - 2 * margin };
    surface.font(layout.textSize, "right", 650);
    nameRow(surface, lane, name, colour);
    surface.fill(track, colour, 0.06, radius);
    surface.font(0.85 * layout.textSize, "center", 700);
    surface.within(lane, () => {
      for (const mark of marks.filter((one) => one.name === name)) {
        const box = layout.box(mark, lane, margin);
        const hollow = "checked" in mark && !mark.checked;
        surface.fill(box, colour, hollow ? 0.16 : 1, radius);
        if (hollow) surface.outline(box, colour, radius);
        surface.caption(name, box, hollow ? colour : INK.panel);
        if (mark === selected) drawHandles(surface, layout.box(mark, lane));
      }
    });
  });
}

/**
 * @param {Surface} surface
 * @param {Box} box
 */
function drawHandles(surface, box) {
  const width = 0.32 * surface.rem;
  for (const left of [box.left - width, box.left + box.width]) {
    surface.fill({ ...box, left, width }, INK.text, 1, width / 2);
  }
}

/**
 * @param {Surface} surface
 * @param {Layout} layout
 * @param {Session} session
 */
export function drawVerdicts(surface, layout, { timeline, about, verdict, tape, breaks }) {
  const { verdicts: row, view } = layout;
  surface.font(0.9 * layout.textSize, "right");
  nameRow(surface, row, "verdict", INK.dim);
  surface.font(0.9 * layout.textSize, "center", 600);
  const readings = timeline.readings.filter((one) => overlap(one, view));
  // Until its window closes, the latest sound is shown faintly with the verdict so far.
  const judged = Math.max(timeline.readings.at(-1)?.end ?? 0, breaks.at(-1) ?? 0);
  const open = verdict && { ...verdict, start: judged, end: tape.end };
  if (open && judged < view.end) readings.push(open);
  for (const reading of readings) {
    const [start, end] = [Math.max(reading.start, view.start), Math.min(reading.end, view.end)];
    const box = layout.box({ start, end }, row);
    const colour = colourOf(reading.label, about.labels);
    const doubtful = inDoubt(reading, about);
    const alpha = reading === open || doubtful ? 0.09 : 0.22;
    surface.fill({ ...box, width: box.width - 2 }, colour, alpha, 0.3 * surface.rem);
    const text = headline(reading, about.labels) + (doubtful ? "?" : "");
    if (reading !== open) surface.caption(text, box, doubtful ? INK.dim : colour);
  }
}

/**
 * @param {Surface} surface
 * @param {Layout} layout
 */
export function drawTimes(surface, layout) {
  const { view, axis, wave } = layout;
  const least =
    ((surface.width < NARROW * surface.rem ? 4 : 8) * surface.rem * view.span) / axis.width;
  const step = RATE * (TICK_SECONDS.find((seconds) => seconds * RATE >= least) ?? 60);
  surface.font(0.9 * layout.textSize, "center");
  for (let at = Math.max(0, Math.ceil(view.start / step) * step); at <= view.end; at += step) {
    const x = layout.x(at);
    surface.fill({ ...wave, left: x, width: 1 }, INK.grid);
    if (x > surface.width - 1.4 * surface.rem) continue;
    surface.write(clock(at, step < RATE ? 1 : 0), x, axis.top + axis.height / 2, INK.dim);
  }
}
