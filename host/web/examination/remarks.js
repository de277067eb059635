/** What a report says in sentences: what was heard, what is borderline and what was not judged. */

import { murmurInWords } from "./beat.js";
import { hasEnoughBeats, loudestSite, namesMurmur, siteState } from "./patient.js";
import { knownSite, SITES } from "./sites.js";

/** @import { ExaminedSite, Examiner, patientResult } from "./patient.js" */
/** @import { Organ } from "./sites.js" */

/**
 * @typedef {object} Examined One patient.
 * @property {Examiner} model
 * @property {Organ} organ
 * @property {ExaminedSite[]} sites
 * @property {ReturnType<typeof patientResult>} result
 */

const BRIEF_SECONDS = 5; // a few beats, or a breath or two
const MOST_NAMED = 4; // recordings in one sentence

/** @type {Record<string, string>} */
const POOR_SIGNALS = {
  silence: "silence",
  "lost-contact": "contact was lost",
  clipping: "too loud, and clipped",
  noise: "noise",
  "not-a-chest": "does not sound like a chest",
  "no-heartbeat": "no heartbeat was found",
  unreadable: "the file could not be used",
};

/** @param {string} reason */
export const reasonInWords = (reason) => POOR_SIGNALS[reason] ?? reason;

/**
 * @param {Examiner} model
 * @param {string} label
 */
export function labelInWords({ labels }, label) {
  const isLung = labels.includes("crackle") && labels.includes("wheeze");
  return isLung && label === "both" ? "crackle and wheeze" : label;
}

/** Without its folders. @param {ExaminedSite} site */
export const siteFile = ({ file }) => file.replace(/^.*[/\\]/, "");

/** @param {Examined} examined */
export function summarySentence({ model, organ, sites, result }) {
  const judged = sites.filter((site) => !site.reason);
  const abnormal = judged.filter((site) => site.label !== model.normal);
  const all = judged.length === 1 ? "the one recording" : `the ${judged.length} recordings`;
  if (!judged.length) return "No recording was good enough to judge.";
  if (model.normal === null) return `From the mean of the scores of ${all} that it judged.`;
  if (!abnormal.length) return `The model heard nothing abnormal in ${all} that it judged.`;
  const where = judged.length === 1 ? all : `${abnormal.length} of ${all}`;
  const heard = `The model heard abnormal sound in ${where} that it judged.`;
  if (!result.murmur) return heard;
  const { level, loudest } = result.murmur;
  const site = judged.length > 1 && loudest && `, and loudest at ${siteInWords(organ, loudest)}`;
  const loudness = `${Math.round(level)} dB over the quietest part of the beat`;
  return `${heard} The murmur is ${murmurInWords(result.murmur)}, ${loudness}${site || ""}.`;
}

/** @param {Examined} examined */
export function borderlineRemarks({ model, sites, result }) {
  const close = sites.filter((site) => siteState(model, site) === "borderline");
  const remarks = remarkOn(close, "the scores are close, and could fall either way");
  const isAbnormal = model.normal !== null && ![model.normal, "poor-signal"].includes(result.label);
  if (result.borderline) {
    remarks.push("The result as a whole is borderline: record again.");
  } else if (isAbnormal && result.confidence < 0.5) {
    remarks.push("The model is surer that the sound is abnormal than of which kind it is.");
  }
  const loudest = result.murmur && loudestSite(model, sites);
  if (loudest && !hasEnoughBeats(loudest)) {
    remarks.push("S1 and S2 were found in too few beats to be sure of the murmur's timing.");
  }
  return remarks;
}

/** @param {Examined} examined */
export function unjudgedRemarks({ organ, sites, result }) {
  const reasons = new Set(sites.flatMap((site) => site.reason ?? []));
  const judged = sites.filter((site) => !site.reason);
  const placed = sites.filter((site) => knownSite(organ, site.site));
  const remarks = [
    ...[...reasons].flatMap((reason) =>
      remarkOn(
        sites.filter((site) => site.reason === reason),
        reasonInWords(reason),
      ),
    ),
    ...remarkOn(
      judged.filter((site) => site.seconds < BRIEF_SECONDS),
      `under ${BRIEF_SECONDS} s, so a sound may have been missed`,
    ),
    ...remarkOn(
      sites.filter((site) => !placed.includes(site)),
      "the site is not known, so it is not in the drawing",
    ),
  ];
  const missing = placed.length === sites.length ? missingSites(organ, sites) : [];
  if (missing.length) remarks.push(`Not recorded: ${missing.join(", ")}.`);
  if (namesMurmur(result.label) && !result.murmur) {
    remarks.push("No whole beat was found, so the murmur is not described.");
  }
  return remarks;
}

/**
 * The lungs have no one list of sites, so only a whole side is missed.
 * @param {Organ} organ
 * @param {ExaminedSite[]} sites
 */
function missingSites(organ, sites) {
  const lacks = (/** @type {string} */ word) => !sites.some(({ site }) => site?.includes(word));
  if (organ === "lung") return ["right", "left"].filter(lacks).map((side) => `the ${side} lung`);
  return SITES.heart.map(({ code }) => code).filter(lacks);
}

/**
 * @param {Organ} organ
 * @param {string} code
 */
export function siteInWords(organ, code) {
  const site = organ === "heart" && knownSite(organ, code);
  return site ? `the ${site.name.toLowerCase()} area (${code})` : code;
}

/**
 * A sentence, or none if there are no such sites.
 * @param {ExaminedSite[]} sites
 * @param {string} remark
 */
function remarkOn(sites, remark) {
  const named = (/** @type {ExaminedSite} */ site) =>
    knownSite("lung", site.site)?.name ?? site.site ?? siteFile(site);
  const names = [...new Set(sites.map(named))];
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.length ? [`${names.slice(0, MOST_NAMED).join(", ")}${more}: ${remark}.`] : [];
}
