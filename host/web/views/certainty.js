/** How sure a verdict is, so that one of 55% never looks like one of 99%. */

import { isBorderline, siteState } from "../examination/patient.js";

/** @import { Description, Verdict } from "../model/model.js" */

const [LIKELY, CLEAR] = [0.6, 0.9];

/** A model is never certain, so this stops at 99%. @param {number} share */
export const percentOf = (share) => `${Math.min(99, Math.round(100 * share))}%`;

/**
 * Each class's score, by its name.
 * @param {Verdict} verdict
 * @param {Description} about
 */
export function scoresByLabel({ scores }, { labels }) {
  return Object.fromEntries(labels.map((label, index) => [label, scores[index]]));
}

/**
 * @param {Verdict} verdict
 * @param {Description} about
 */
export const confidenceOf = (verdict, about) => scoresByLabel(verdict, about)[verdict.label] ?? 0;

/**
 * "Borderline" means here what it means in the report.
 * @param {Verdict} verdict
 * @param {Description} about
 */
export function certaintyOf(verdict, about) {
  if (isBorderline(about, scoresByLabel(verdict, about))) return "borderline";
  const confidence = confidenceOf(verdict, about);
  if (confidence < LIKELY) return "unsure"; // of which abnormal sound it is
  return confidence < CLEAR ? "likely" : "clear";
}

/**
 * How the drawing of the chest shows it.
 * @param {Verdict} verdict
 * @param {Description} about
 */
export function stateOfSite(verdict, about) {
  return siteState(about, { ...verdict, scores: scoresByLabel(verdict, about) });
}

/** @type {(verdict: Verdict, about: Description) => boolean} */
export const inDoubt = (verdict, about) =>
  !verdict.reason && ["borderline", "unsure"].includes(certaintyOf(verdict, about));
