/** What the library knows of a recording, beside its sound. */

import { crc32 } from "../crc32.js";
import { knownSite } from "../examination/sites.js";

/**
 * @import { Mark } from "../labels/marks.js"
 * @import { Organ } from "../examination/sites.js"
 *
 * @typedef {object} Entry It is stored as it is, so a change here needs a new version in store.js.
 * @property {string} id
 * @property {number} created In milliseconds since 1970.
 * @property {string} name
 * @property {number} length In samples.
 * @property {number} checksum Of the samples.
 * @property {string} source "microphone", "board", "file" or "synthetic".
 * @property {Organ | null} organ Unknown for a file until it is labelled.
 * @property {string} patient
 * @property {string} site
 * @property {string} label Its class. Only a person gives it, never a model.
 * @property {Mark[]} marks
 * @property {boolean} corrected Whether a person has worked on the marks, or brought them.
 *   Until then they follow the model that is chosen.
 */

export const ORGANS = /** @type {Organ[]} */ (["heart", "lung"]);

let lastCreated = 0;

/** @param {Int16Array} samples */
export const measureSound = (samples) => ({
  length: samples.length,
  checksum: crc32(samples.buffer),
});

/**
 * @param {Int16Array} samples
 * @param {Partial<Entry> & {name: string, source: string}} known
 * @returns {Entry}
 */
export function newEntry(samples, known) {
  lastCreated = Math.max(Date.now(), lastCreated + 1); // so that no two tie
  return {
    id: crypto.getRandomValues(new Uint32Array(3)).join("-"),
    created: lastCreated,
    ...measureSound(samples),
    organ: organAt(known.site ?? ""),
    patient: "",
    site: "",
    label: "",
    marks: [],
    corrected: false,
    ...known,
  };
}

/** Null for a site that is not known. @param {string} site */
export const organAt = (site) => ORGANS.find((organ) => knownSite(organ, site)) ?? null;

/** A file's name without its folder and its ending. @param {string} path */
export const stemOf = (path) => path.replace(/^.*[/\\]/, "").replace(/\.[a-z][\w-]*$/i, "");

/** On one line, as manifests and label tracks need it. @param {string} text */
export const tidy = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim();

/** Local time, such as 20250131-142530. */
export function timestamp() {
  const now = new Date();
  const local = new Date(now.getTime() - 60000 * now.getTimezoneOffset()).toISOString();
  return local.slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
}
