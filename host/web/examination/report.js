/** The report of an examination: one HTML file with no script, and a page for each patient. */

import { averageBeat, beatDrawing, murmurInWords } from "./beat.js";
import { chestDrawing } from "./chest.js";
import { markup, verbatim } from "./markup.js";
import { outlineDrawing } from "./outline.js";
import { highestBy, loudestSite, patientResult, siteMurmur, siteState } from "./patient.js";
import {
  borderlineRemarks,
  labelInWords,
  reasonInWords,
  siteFile,
  siteInWords,
  summarySentence,
  unjudgedRemarks,
} from "./remarks.js";
import { knownSite } from "./sites.js";

/** @import { SiteState } from "./chest.js" */
/** @import { ExaminedSite, Examiner } from "./patient.js" */
/** @import { Examined } from "./remarks.js" */

const KEY_WORDS = {
  abnormal: "abnormal",
  borderline: "borderline",
  normal: "normal",
  poor: "not judged",
};
const PRELOADED_PATIENTS = 10; // a browser can open only so many sounds at once
const ROOMY_ROWS = 5; // more are printed closer together

/**
 * @param {Examiner} model
 * @param {{patient: string, sites: ExaminedSite[]}[]} patients
 * @param {{style: string, version: string}} about `style` is chest.css and report.css.
 */
export function reportPage(model, patients, { style, version }) {
  const all = patients.map(({ patient, sites }) => {
    return {
      model,
      organ: organOf(model, sites),
      sites,
      result: patientResult(model, patient, sites),
    };
  });
  const title = all.length === 1 ? all[0].result.patient : `${all.length} patients`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Examination of ${title}</title>
<style>${verbatim(style)}</style>
</head>
<body>
${all.length > 1 && patientIndex(all)}
${all.map((examined, index) => patientSheet(examined, index, version))}
</body>
</html>
`.text;
}

/**
 * A model of the user's own may not say which organ it is for.
 * @param {Examiner} model
 * @param {ExaminedSite[]} sites
 * @returns {import("./sites.js").Organ}
 */
function organOf(model, sites) {
  const onHeart = sites.some(({ site }) => knownSite("heart", site));
  const onLung = sites.some(({ site }) => knownSite("lung", site));
  return model.heart || (onHeart && !onLung) ? "heart" : "lung";
}

/** @param {Examined[]} all */
function patientIndex(all) {
  const rows = all.map(({ sites, result }, index) => {
    const { patient, murmur } = result;
    return markup`<tr><th><a href="#patient-${index + 1}">${patient}</a></th>
<td>${patientBadge(all[index])}</td><td>${murmur && murmurInWords(murmur)}</td>
<td>${sites.filter((site) => !site.reason).length} of ${sites.length}</td></tr>\n`;
  });
  return markup`<nav class="sheet"><h1>${all.length} patients</h1>
<table><thead><tr><th>Patient</th><th>Result</th><th>${all.some(({ result }) => result.murmur) && "Murmur"}</th>
<th>Recordings judged</th></tr></thead>
<tbody>${rows}</tbody></table>
<p><small>None of this is a diagnosis. Each patient has a page below.</small></p></nav>`;
}

/**
 * @param {Examined} examined
 * @param {number} index
 * @param {string} version
 */
function patientSheet(examined, index, version) {
  const { model, organ, sites, result } = examined;
  const rates = [
    result.heart_rate &&
      markup`<span><b>${Math.round(result.heart_rate)}</b> beats a minute</span>`,
    result.breathing_rate &&
      markup`<span><b>${Math.round(result.breathing_rate)}</b> breaths a minute</span>`,
  ];
  const hasMarks = sites.some((site) => heardMarks(model, site).length);
  return markup`<article class="sheet" id="patient-${index + 1}">
<header><p>${organ === "heart" ? "Heart" : "Lung"} sounds of</p><h1>${result.patient}</h1></header>
<p class="result">${patientBadge(examined)}${rates}</p>
<p>${summarySentence(examined)}</p>
<div class="figures">${chestFigure(examined)}${beatFigure(examined)}</div>
<table class="sites ${sites.length > ROOMY_ROWS && "many"}">
<thead><tr><th>Site</th><th>Result</th><th>Sound${hasMarks && "; findings in red"}</th></tr></thead>
<tbody>${sites.map((site) => siteRow(examined, site, index < PRELOADED_PATIENTS))}</tbody></table>
<div class="remarks">${remarkList("Borderline", borderlineRemarks(examined))}
${remarkList("Could not be judged", unjudgedRemarks(examined))}</div>
<footer><b>This is not a diagnosis.</b> stethokit is a research and teaching tool, not a medical
device. It misses some sounds and mistakes others, so a normal result rules nothing out. A
percentage is the model's score, not the chance of an illness. Made by stethokit ${version} with
the model ${model.name}.</footer>
</article>\n`;
}

/** @param {Examined} examined */
function patientBadge({ model, sites, result }) {
  const { label, confidence, borderline } = result;
  if (sites.every((site) => site.reason)) return resultBadge(model, "poor", label, 0);
  const plain = label === model.normal ? "normal" : "abnormal";
  return resultBadge(model, borderline ? "borderline" : plain, label, confidence);
}

/**
 * @param {Examiner} model
 * @param {SiteState} state
 * @param {string} label
 * @param {number} confidence
 */
function resultBadge(model, state, label, confidence) {
  if (state === "poor") return markup`<span class="badge poor">not judged</span>`;
  const score = Math.min(99, Math.round(100 * confidence)); // no model is certain
  const doubt = state === "borderline" && ", borderline";
  return markup`<span class="badge ${state}"><b>${labelInWords(model, label)}</b> ${score}%${doubt}</span>`;
}

/** A site that was recorded twice shows its more abnormal result. @param {Examined} examined */
function chestFigure({ model, organ, sites }) {
  const states = Object.keys(KEY_WORDS)
    .reverse()
    .flatMap((state) =>
      sites.filter((site) => siteState(model, site) === state).map(({ site }) => [site, state]),
    );
  const key = Object.entries(KEY_WORDS).map(
    ([state, words]) => markup`<span class="badge ${state}">${words}</span>`,
  );
  return markup`<figure class="${organ}">${verbatim(chestDrawing(organ, Object.fromEntries(states)))}
<figcaption class="key">${key}</figcaption></figure>`;
}

/** Where the murmur is loudest, or else where most beats were found. @param {Examined} examined */
function beatFigure({ model, organ, sites, result }) {
  const judged = sites.filter((site) => !site.reason);
  if (!judged.length) return null;
  const site =
    (result.murmur && loudestSite(model, sites)) ??
    highestBy(judged, ({ beat }) => averageBeat(beat)?.beats ?? 0);
  const beat = averageBeat(site.beat);
  if (!beat) return null;
  const place = site.site ? `at ${siteInWords(organ, site.site)}` : `in ${siteFile(site)}`;
  const beats = beat.beats > 1 ? `the median of ${beat.beats} beats` : "one beat";
  return markup`<figure>${beatDrawing(beat, result.murmur)}
<figcaption><b>The average beat</b> ${place}: ${beats}, from 100 to
600 Hz.</figcaption></figure>`;
}

/**
 * @param {Examined} examined
 * @param {ExaminedSite} site
 * @param {boolean} preload
 */
function siteRow({ model, organ }, site, preload) {
  const known = knownSite(organ, site.site);
  const name = known ? `${known.name} (${known.short})` : (site.site ?? "Site not given");
  const murmur = siteMurmur(model, site);
  const details = [
    site.reason && reasonInWords(site.reason),
    murmur && `${murmurInWords(murmur)}, ${Math.round(murmur.level)} dB`,
    site.heart_rate && `${Math.round(site.heart_rate)} beats a minute`,
    site.breathing_rate && `${Math.round(site.breathing_rate)} breaths a minute`,
  ];
  const player =
    site.sound &&
    markup`<audio controls preload="${preload ? "metadata" : "none"}"
 aria-label="${name}" src="${site.sound}"></audio>`;
  return markup`<tr><th>${name} <small>${siteFile(site)}, ${site.seconds.toFixed(1)} s</small></th>
<td>${resultBadge(model, siteState(model, site), site.label, site.scores[site.label])}
<small>${details.filter(Boolean).join("; ")}</small></td>
<td>${outlineDrawing(site, heardMarks(model, site))}${player}</td></tr>\n`;
}

/**
 * A site that is called normal shows none, so that marks and result tell one story.
 * @param {Examiner} model
 * @param {ExaminedSite} site
 */
function heardMarks(model, { reason, label, events = [] }) {
  if (reason || label === model.normal) return [];
  return events.filter(({ event }) => event !== "S1" && event !== "S2");
}

/**
 * @param {string} heading
 * @param {string[]} remarks
 */
function remarkList(heading, remarks) {
  const items = (remarks.length ? remarks : ["Nothing."]).map((text) => markup`<li>${text}</li>`);
  return markup`<section><h2>${heading}</h2><ul>${items}</ul></section>`;
}
