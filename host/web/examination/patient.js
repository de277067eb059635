/** One result for a patient, from those of their sites. */

import { averageBeat } from "./beat.js";

/**
 * @typedef {object} Examiner What an examination needs to know of a model.
 * @property {string} name
 * @property {string[]} labels
 * @property {boolean} heart Whether it gives a heart rate.
 * @property {string | null} normal The label that means that nothing is wrong, if it has one.
 *
 * @typedef {object} SiteVerdict
 * @property {string} label
 * @property {Record<string, number>} scores From 0 to 1.
 * @property {string | null} reason Why it could not be judged.
 *
 * @typedef {object} SiteDetails
 * @property {string | null} site
 * @property {string} file
 * @property {number | null} heart_rate
 * @property {number | null} [breathing_rate]
 * @property {number} seconds
 * @property {number[] | null} beat The words of device/c/examination/murmur.h.
 * @property {{start: number, end: number, event: string}[]} [events] In seconds.
 * @property {number[]} [wave] From `outline`.
 * @property {string | null} [sound] A URL to play.
 *
 * @typedef {SiteVerdict & SiteDetails} ExaminedSite
 */

const BORDERLINE_ODDS = 7 / 3; // under 70% against 30%
const ENOUGH_BEATS = 3; // for their median to ignore a knock
const LEAST_COVER = 1 / 3; // of a recording, by whole beats
const MURMUR_LABEL = /murmur|systolic|diastolic|^present$/i;
const PLAIN_MURMUR = 10; // dB: under a label such as "abnormal", a fainter one is not described

/**
 * Whether the choice between normal and abnormal was close; or with no normal class, that between
 * the two likeliest.
 * @param {Pick<Examiner, "normal">} model
 * @param {Record<string, number>} scores
 */
export function isBorderline({ normal }, scores) {
  const others = Object.keys(scores).filter((label) => label !== normal);
  const [first, second] = others.map((label) => scores[label]).sort((a, b) => b - a);
  const rival = normal === null ? second : scores[normal];
  return Math.max(first, rival) < BORDERLINE_ODDS * Math.min(first, rival);
}

/**
 * @param {Pick<Examiner, "normal">} model
 * @param {SiteVerdict} site
 * @returns {import("./chest.js").SiteState}
 */
export function siteState(model, site) {
  if (site.reason) return "poor";
  if (isBorderline(model, site.scores)) return "borderline";
  return site.label === model.normal ? "normal" : "abnormal";
}

/**
 * A patient is abnormal if any site is, and has the label and confidence of the most abnormal site.
 * With no normal class, the sites' scores are averaged. Poor signals do not count.
 * @param {Pick<Examiner, "labels" | "normal">} model
 * @param {SiteVerdict[]} sites
 */
export function patientVerdict(model, sites) {
  const { labels, normal } = model;
  const judged = sites.filter((site) => !site.reason);
  const verdict = (/** @type {Omit<SiteVerdict, "reason">} */ { label, scores }) => ({
    label,
    confidence: toMillionths(scores[label]),
    borderline: isBorderline(model, scores),
  });
  if (!judged.length) return { label: "poor-signal", confidence: 0, borderline: false };
  if (normal === null) {
    const mean = (/** @type {string} */ label) =>
      judged.reduce((sum, site) => sum + site.scores[label], 0) / judged.length;
    const scores = Object.fromEntries(labels.map((label) => [label, mean(label)]));
    return verdict({ label: highestBy(labels, mean), scores });
  }

  const abnormal = judged.filter((site) => site.label !== normal);
  const worst = (/** @type {SiteVerdict[]} */ some) =>
    verdict(highestBy(some, (site) => -site.scores[normal]));
  const result = worst(abnormal.length ? abnormal : judged);
  // Crackles at one site and wheezes at another are both, and as sure as the less sure of them.
  const both = labels.find((label) => /^both$/i.test(label));
  const kinds = [/^(crackle|both)$/i, /^(wheeze|both)$/i].map((kind) =>
    abnormal.filter((site) => kind.test(site.label)),
  );
  if (!both || kinds.some((some) => !some.length)) return result;
  const confidence = Math.min(...kinds.map((some) => worst(some).confidence));
  return { ...result, label: both, confidence };
}

/**
 * A line of `stetho examine --format json`.
 * @param {Examiner} model
 * @param {string} patient
 * @param {ExaminedSite[]} sites
 */
export function patientResult(model, patient, sites) {
  const { label, confidence, borderline } = patientVerdict(model, sites);
  const judged = sites.filter((site) => !site.reason);
  const loudest = label === model.normal ? null : loudestSite(model, sites);
  const murmur = loudest && siteMurmur(model, loudest);
  return {
    patient,
    label,
    confidence,
    heart_rate: medianRate(judged.map((site) => site.heart_rate)),
    breathing_rate: medianRate(judged.map((site) => site.breathing_rate)),
    sites: sites.map((site) => siteResult(model, site)),
    murmur: murmur && { ...murmur, loudest: loudest.site },
    borderline,
  };
}

/**
 * Of those where a murmur is described, or null.
 * @param {Examiner} model
 * @param {ExaminedSite[]} sites
 */
export function loudestSite(model, sites) {
  const described = sites.filter((site) => siteMurmur(model, site));
  if (!described.length) return null;
  const steady = described.filter(hasEnoughBeats);
  return highestBy(
    steady.length ? steady : described,
    (site) => siteMurmur(model, site)?.level ?? 0,
  );
}

/**
 * Where most beats were missed, those that were found are often misplaced too.
 * @param {ExaminedSite} site
 */
export function hasEnoughBeats({ beat, seconds }) {
  const { beats, milliseconds } = averageBeat(beat) ?? { beats: 0, milliseconds: [0] };
  const covered = (beats * milliseconds.reduce((a, b) => a + b)) / 1000;
  return beats >= ENOUGH_BEATS && covered >= LEAST_COVER * seconds;
}

/** @param {string} label */
export const namesMurmur = (label) => MURMUR_LABEL.test(label);

/**
 * @param {Examiner} model
 * @param {ExaminedSite} site
 */
export function siteMurmur(model, site) {
  const murmur = averageBeat(site.beat)?.murmur;
  if (!murmur || site.reason || site.label === model.normal) return null;
  return namesMurmur(site.label) || murmur.level >= PLAIN_MURMUR ? murmur : null;
}

/**
 * The first of the highest.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} measure
 */
export function highestBy(items, measure) {
  return items.reduce((best, item) => (measure(item) > measure(best) ? item : best));
}

/**
 * With the columns of `stetho classify`.
 * @param {Examiner} model
 * @param {ExaminedSite} site
 */
function siteResult(model, site) {
  const scores = model.labels.map((label) => [`p_${label}`, toMillionths(site.scores[label])]);
  return {
    site: site.site,
    file: site.file,
    label: site.label,
    confidence: site.reason ? 0 : toMillionths(site.scores[site.label]),
    ...Object.fromEntries(scores),
    heart_rate: site.heart_rate,
    breathing_rate: site.breathing_rate ?? null,
    reason: site.reason,
    murmur: siteMurmur(model, site),
    borderline: siteState(model, site) === "borderline",
  };
}

/** @param {(number | null | undefined)[]} rates */
function medianRate(rates) {
  const known = rates.flatMap((rate) => rate || []).sort((a, b) => a - b);
  if (!known.length) return null;
  return Math.round(5 * (known[(known.length - 1) >> 1] + known[known.length >> 1])) / 10;
}

/** @param {number} share */
const toMillionths = (share) => Math.round(share * 1e6) / 1e6;
