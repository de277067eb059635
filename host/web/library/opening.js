/** Brings files into the library: sounds, their label tracks, manifests, and zips of all those. */

import { MODEL_LABELLED, readTrack } from "../labels/track.js";
import { Problem } from "../notice.js";
import { readSound } from "../sources/file.js";
import { readCsv } from "./csv.js";
import { newEntry, organAt, stemOf } from "./entry.js";
import { MANIFEST, safeStem } from "./saving.js";
import { readZip } from "./zip.js";

/** @import { Entry } from "./entry.js" */
/** @import { Library } from "./library.js" */

const HIDDEN = /(^|\/)(\.|__MACOSX\/)|\/$/;
const [TRACK, NO_SOUND] = [/\.txt$/i, /\.(txt|model-labelled|csv|tsv|hea|json|md|html|pdf)$/i];

/** The files of one drop or choice, by their paths. */
class Batch {
  /** @type {Map<string, Record<string, string | undefined>>} The manifests' rows. */
  #rows = new Map();

  /** @param {File[]} chosen */
  static async of(chosen) {
    const files = [];
    for (const file of chosen) {
      files.push(...(/\.zip$/i.test(file.name) ? await readZip(file) : [file]));
    }
    const batch = new Batch(files.filter(({ name }) => !HIDDEN.test(name)));
    for (const table of batch.files.filter(({ name }) => name.split("/").at(-1) === MANIFEST)) {
      const folder = table.name.slice(0, -MANIFEST.length);
      for (const row of readCsv(await table.text())) batch.#rows.set(folder + row.file, row);
    }
    return batch;
  }

  /** @param {File[]} files */
  constructor(files) {
    this.files = files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    this.sounds = files.filter(({ name }) => !NO_SOUND.test(name));
  }

  /**
   * @param {File} file
   * @param {string} ending
   */
  beside(file, ending) {
    const path = (file.name.replace(/\.[^./]+$/, "") + ending).toLowerCase();
    return this.files.find(({ name }) => name.toLowerCase() === path);
  }

  /** From its row, or else from a name such as 84864_TV.wav. @param {File} sound */
  details(sound) {
    const row = this.#rows.get(sound.name);
    if (row) {
      const { label = "", patient = "", site = "", source } = row;
      return { label, patient, site, source: source || "file" };
    }
    const [, patient, site] = stemOf(sound.name).match(/^(.+?)_([^_]+)(_\d+)?$/) ?? [];
    return { source: "file", ...(organAt(site) && { patient, site }) };
  }

  /**
   * What a label track changes in its entry.
   * @param {File} track
   * @param {Entry} entry
   */
  async labels(track, { length, label }) {
    const found = await readTrack(track, this.beside(track, MODEL_LABELLED), length);
    return { marks: found.marks, label: label || found.label, corrected: true };
  }
}

/**
 * A file that the library has is not added again. Its entry gains only what it lacked.
 * @param {Library} library
 * @param {Batch} batch
 * @param {File} sound
 */
async function addSound(library, batch, sound) {
  const samples = await readSound(sound);
  const name = sound.name.replace(/^.*\//, "");
  const entry = newEntry(samples, { name, ...batch.details(sound) });
  const track = batch.beside(sound, ".txt");
  if (track) Object.assign(entry, await batch.labels(track, entry));
  const twin = library.entries.find(
    (other) => other.checksum === entry.checksum && safeStem(name).startsWith(safeStem(other.name)),
  );
  if (twin) {
    for (const field of /** @type {const} */ (["patient", "site", "label"])) {
      twin[field] ||= entry[field];
    }
    twin.organ ??= entry.organ;
    if (track && !twin.corrected) [twin.marks, twin.corrected] = [entry.marks, entry.corrected];
  }
  await library.keep(twin ?? entry, samples);
  return { entry: twin ?? entry, isNew: !twin };
}

/**
 * One bad file does not stop the others.
 * @param {Library} library
 * @param {File[]} files
 * @param {Entry | undefined} shown The entry that a label track without a sound is meant for.
 */
export async function addFiles(library, files, shown) {
  const batch = await Batch.of(files);
  /** @type {{opened: Entry[], known: number, faults: string[]}} */
  const outcome = { opened: [], known: 0, faults: [] };
  for (const sound of batch.sounds) {
    try {
      const { entry, isNew } = await addSound(library, batch, sound);
      outcome.opened.push(entry);
      outcome.known += Number(!isNew);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      outcome.faults.push(error.message);
    }
  }
  if (batch.sounds.length) return outcome;

  const track = batch.files.find(({ name }) => TRACK.test(name));
  if (!track) throw new Problem("There is no sound among those files.");
  if (!shown) throw new Problem(`${track.name} has no sound. Open it with its recording.`);
  const labels = await batch.labels(track, shown);
  if (shown.corrected && !confirm(`Replace your marks with those of ${track.name}?`)) {
    return outcome;
  }
  await library.keep(Object.assign(shown, labels), await library.samples(shown));
  return { ...outcome, opened: [shown] };
}
