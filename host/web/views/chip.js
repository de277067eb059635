/** A verdict in one line of a list. */

import { make } from "../dom.js";
import { headline } from "./advice.js";
import { certaintyOf, confidenceOf, percentOf } from "./certainty.js";
import { colourOf } from "./palette.js";

/** @import { Description, Verdict } from "../model/model.js" */

/**
 * @param {Verdict | null | undefined} verdict
 * @param {Description} about
 */
export function verdictChip(verdict, about) {
  if (!verdict) return "";
  const chip = make("span", make("b", headline(verdict, about.labels)));
  chip.className = "chip";
  chip.style.setProperty("--colour", colourOf(verdict.label, about.labels));
  if (!verdict.reason) {
    chip.dataset.certainty = certaintyOf(verdict, about);
    chip.append(` ${percentOf(confidenceOf(verdict, about))}`);
  }
  return chip;
}
