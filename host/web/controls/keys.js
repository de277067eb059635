/** The keyboard. Most keys press a button, which names its key in `aria-keyshortcuts`. */

import { SHORTEST_MARK } from "../labels/marks.js";

/** @import { App } from "../app.js" */

const SCROLL_STEP = 0.2; // of the view

/** @type {Record<string, string>} */
const SAME_KEYS = { " ": "Space", "=": "Plus", "+": "Plus", Backspace: "Delete" };

/**
 * Whether the key was one that moves the view or the selected mark.
 * @param {App} app
 * @param {KeyboardEvent} event
 */
function move(app, { key, shiftKey }) {
  const { view, marks } = app;
  const direction = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
  if (direction && marks?.selected) {
    const { start, end } = marks.selected;
    const nudge = direction * SHORTEST_MARK;
    marks.remember();
    if (shiftKey) marks.place(start, Math.max(start, end + nudge));
    else marks.moveTo(start + nudge);
    view.reveal(marks.selected);
  } else if (direction) app.scrollTo(view.end + direction * SCROLL_STEP * view.span);
  else if (key === "Home" || key === "End") app.scrollTo(key === "End" ? Infinity : 0);
  else if (key === "Escape") {
    view.selection = null;
    if (marks) marks.selected = null;
  } else return false;
  return true;
}

/** @param {KeyboardEvent} event */
function buttonFor({ key, ctrlKey, metaKey }) {
  const name = `${ctrlKey || metaKey ? "Control+" : ""}${SAME_KEYS[key] ?? key}`.toLowerCase();
  const buttons = [...document.querySelectorAll("button")];
  const keyOf = (/** @type {Element} */ one) => one.getAttribute("aria-keyshortcuts");
  return buttons.find((one) => !one.closest("[hidden]") && keyOf(one)?.toLowerCase() === name);
}

/** @param {App} app */
export function watchKeys(app) {
  // After a click, Space should pause, and not press that button again.
  addEventListener("click", ({ target, detail }) => {
    if (detail && target instanceof Element) target.closest("button")?.blur();
  });
  addEventListener("keydown", (event) => {
    if (event.altKey || document.querySelector("dialog[open]")) return;
    const focused = document.activeElement;
    if (focused instanceof HTMLInputElement || focused instanceof HTMLSelectElement) {
      if (event.key === "Escape") focused.blur();
      return;
    }
    if (event.key === " " && focused instanceof HTMLButtonElement) return;
    const pressed = buttonFor(event);
    if (pressed) pressed.click();
    else if (event.ctrlKey || event.metaKey || app.screen !== "stage" || !move(app, event)) return;
    event.preventDefault();
    app.onChange();
  });
}
