/** Mouse and finger on the scope and the overview: scrolling, selecting and correcting marks. */

import { clamp } from "../units.js";

/** @import { App } from "../app.js" */
/** @import { Marks, TimedSound } from "../labels/marks.js" */
/** @import { Layout } from "../views/layout.js" */
/** @import { Overview } from "../views/overview.js" */
/** @import { Scope } from "../views/scope.js" */
/**
 * @typedef {{x: number, y: number, reach: number}} Point `reach` is by how much it may miss.
 * @typedef {object} Gesture
 * @property {string} cursor
 * @property {() => void} [press]
 * @property {() => void} [begin] When the press turns out to be a drag.
 * @property {(to: Point) => void} drag
 */

const LEAST_DRAG = 4; // pixels
const WHEEL_ZOOM = 1.005; // for each pixel

/** @param {PointerEvent} event */
function pointOf({ clientX, clientY, currentTarget, pointerType }) {
  const { left, top } = /** @type {Element} */ (currentTarget).getBoundingClientRect();
  return { x: clientX - left, y: clientY - top, reach: pointerType === "touch" ? 16 : 7 };
}

/**
 * @param {App} app
 * @param {HTMLElement} target
 * @param {(at: Point) => Gesture | null} gestureAt
 */
function follow(app, target, gestureAt) {
  /** @type {{gesture: Gesture, from: Point, dragging: boolean} | null} */
  let held = null;
  target.addEventListener("pointerdown", (event) => {
    const from = pointOf(event);
    const gesture = event.isPrimary && !event.button && !app.capturing && gestureAt(from);
    if (!gesture) return;
    target.setPointerCapture(event.pointerId);
    held = { gesture, from, dragging: false };
    gesture.press?.();
    app.onChange();
  });
  target.addEventListener("pointermove", (event) => {
    const to = pointOf(event);
    if (!held) target.style.cursor = gestureAt(to)?.cursor ?? "";
    if (!held || !event.isPrimary) return;
    if (!held.dragging && Math.abs(to.x - held.from.x) < LEAST_DRAG) return;
    if (!held.dragging) held.gesture.begin?.();
    held.dragging = true;
    held.gesture.drag(to);
    app.onChange();
  });
  target.addEventListener("lostpointercapture", () => {
    held = null;
  });
}

/**
 * The nearest in that lane, if it is within reach.
 * @template {TimedSound} T
 * @param {T[]} marks
 * @param {Layout} layout
 * @param {Point} at
 */
function markAt(marks, layout, { x, y, reach }) {
  const lane = layout.laneAt(y);
  const distance = (/** @type {T} */ { start, end }) =>
    Math.max(layout.x(start) - x, x - layout.x(end), 0);
  const near = marks.filter((mark) => mark.name === lane && distance(mark) <= reach);
  return near.sort((a, b) => distance(a) - distance(b)).at(0);
}

/**
 * @param {Marks} marks
 * @param {Layout} layout
 * @param {Point} from
 * @returns {Gesture}
 */
function correcting(marks, layout, from) {
  const mark = markAt(marks.all, layout, from);
  const pressed = layout.sample(from.x);
  const press = () => {
    marks.selected = mark ?? null;
    layout.view.selection = null;
  };
  if (!mark) {
    const begin = () => marks.add({ start: pressed, end: pressed, name: layout.laneAt(from.y) });
    const drag = (/** @type {Point} */ to) => marks.place(pressed, layout.sample(to.x));
    return { cursor: "cell", press, begin, drag };
  }
  const { start, end } = mark;
  const [left, right] = [layout.x(start), layout.x(end)];
  const edge = Math.min(from.reach, (right - left) / 5); // so that a thin mark keeps a middle
  const [atStart, atEnd] = [from.x < left + edge, from.x > right - edge];
  return {
    cursor: atStart || atEnd ? "ew-resize" : "move",
    press,
    begin: () => marks.remember(),
    drag(to) {
      const moved = layout.sample(to.x) - pressed;
      if (atStart) marks.place(start + moved, end);
      else if (atEnd) marks.place(start, end + moved);
      else marks.moveTo(start + moved);
    },
  };
}

/**
 * A press in a lane selects the sound that was found there.
 * @param {App} app
 * @param {Layout} layout
 * @param {Point} from
 * @returns {Gesture}
 */
function selecting(app, layout, from) {
  const { view, marks } = app;
  const found = markAt(app.session?.timeline.events ?? [], layout, from);
  const inView = (/** @type {Point} */ { x }) => clamp(layout.sample(x), view.start, view.end);
  const pressed = inView(from);
  return {
    cursor: found ? "pointer" : "text",
    press() {
      if (found) app.pause();
      if (marks) marks.selected = null;
      view.selection = found ? { start: found.start, end: found.end } : null;
    },
    begin: () => app.pause(),
    drag(to) {
      const [start, end] = [pressed, inView(to)].sort((a, b) => a - b);
      view.selection = { start, end };
    },
  };
}

/**
 * @param {App} app
 * @param {Scope} scope
 * @param {Overview} overview
 */
export function watchPointer(app, scope, overview) {
  follow(app, scope.surface.canvas, (from) => {
    const { layout } = scope;
    if (!layout) return null;
    if (app.marks && layout.laneAt(from.y)) return correcting(app.marks, layout, from);
    if (from.y < layout.spectrogram.top) return selecting(app, layout, from);
    const { end, span } = app.view;
    const scale = span / layout.plot.width;
    return { cursor: "grab", drag: ({ x }) => app.scrollTo(end + (from.x - x) * scale) };
  });
  follow(app, overview.surface.canvas, (from) => {
    const drag = (/** @type {Point} */ to) =>
      app.scrollTo(overview.sample(to.x) + app.view.span / 2);
    return { cursor: "pointer", press: () => drag(from), drag };
  });
  scope.surface.canvas.addEventListener("wheel", (event) => {
    const { view } = app;
    if (!scope.layout) return;
    event.preventDefault();
    const pixels = (event.deltaX + event.deltaY) * (event.deltaMode ? 30 : 1);
    const fixed = app.running ? view.end : scope.layout.sample(event.offsetX);
    if (event.ctrlKey) view.zoom(WHEEL_ZOOM ** pixels, fixed);
    else app.scrollTo(view.end + (pixels * view.span) / scope.layout.plot.width);
    app.onChange();
  });
}
