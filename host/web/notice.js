/** Tells the user what went wrong, and what to do. */

import { element, setText } from "./dom.js";

const PAINT_TIME = 50; // milliseconds

/** A failure that is no fault of the page. Its message is written for the user. */
export class Problem extends Error {}

/** @type {string[]} */
let notices = [];

/** @param {string[]} shown */
function showNotices(shown) {
  notices = shown;
  element("notice").hidden = !notices.length;
  setText("notice-text", notices.join(" "));
}

/** It joins the one before it, if that is still there. @param {string} message */
export function notify(message) {
  showNotices([...notices.filter((other) => other !== message).slice(-1), message]);
}

export const dismissNotice = () => showNotices([]);

/**
 * For work that holds up the page.
 * @template T
 * @param {string} message
 * @param {() => Promise<T>} work
 */
export async function whileSaying(message, work) {
  notify(message);
  await new Promise((painted) => setTimeout(painted, PAINT_TIME));
  try {
    return await work();
  } finally {
    showNotices(notices.filter((other) => other !== message));
  }
}

/** @param {unknown} error */
export function report(error) {
  if (!(error instanceof Problem)) console.error(error);
  notify(error instanceof Problem ? error.message : `Something went wrong: ${error}`);
}
