/** Joins an element to what it does. */

import { element, make } from "../dom.js";
import { dismissNotice, report } from "../notice.js";

/** @import { App } from "../app.js" */

/**
 * Takes the last notice away, shows any failure as a new one, and has the page drawn again.
 * @param {App} app
 * @param {() => unknown} action
 */
export async function perform(app, action) {
  dismissNotice();
  app.onChange();
  try {
    await action();
  } catch (error) {
    report(error);
  }
  app.onChange();
}

/**
 * @param {App} app
 * @param {() => unknown} action
 * @param {...(Node | string)} children
 */
export function actionButton(app, action, ...children) {
  const made = make("button", ...children);
  made.onclick = () => perform(app, action);
  return made;
}

/**
 * @param {App} app
 * @param {"click" | "change" | "input" | "submit"} type
 * @param {Record<string, () => unknown>} actions By the element's id.
 */
export function bind(app, type, actions) {
  for (const [id, action] of Object.entries(actions)) {
    element(id).addEventListener(type, () => perform(app, action));
  }
}
