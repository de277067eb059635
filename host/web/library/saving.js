/** The library as the folder of files that the commands read (docs/data.md), zipped or not. */

import { make } from "../dom.js";
import { MODEL_LABELLED, writeModelLabelled, writeTrack } from "../labels/track.js";
import { Problem } from "../notice.js";
import { writeWav } from "../sound/wav.js";
import { writeCsv } from "./csv.js";
import { tidy } from "./entry.js";

/** @import { Entry } from "./entry.js" */
/** @import { Library } from "./library.js" */

export const MANIFEST = "manifest.csv";

const DOWNLOAD_TIME = 60000; // milliseconds for which a file's address stays good
const LONGEST_STEM = 60; // letters, of up to four bytes each
const SOUND_ENDING = /\.(wave?|flac|mp3|m4a|aac|og[ga]|opus|webm|aiff?|caf)$/i;
const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d|manifest)$/i; // by Windows, and by us

/** A name that every file system takes, and that does not hide the file. @param {string} name */
export function safeStem(name) {
  const plain = name.replace(SOUND_ENDING, "").replace(/[^\p{L}\p{M}\p{N}_ -]+/gu, "_");
  const stem = [...plain.replace(/^[-_ ]+/, "")].slice(0, LONGEST_STEM).join("").trim();
  return !stem || RESERVED.test(stem) ? `recording${stem && "-"}${stem}` : stem;
}

/** Each entry's file name without its ending. No two are alike. @param {Entry[]} entries */
export function fileStems(entries) {
  const taken = new Set();
  const folded = (/** @type {string} */ stem) => stem.normalize().toLowerCase();
  return entries.map(({ name }) => {
    let stem = safeStem(name);
    for (let copy = 2; taken.has(folded(stem)); copy++) stem = `${safeStem(name)}-${copy}`;
    taken.add(folded(stem));
    return stem;
  });
}

/**
 * The manifest comes last, so a folder that has one is whole.
 * @param {Library} library
 * @param {Entry[]} entries
 */
export async function* libraryFiles(library, entries) {
  const stems = fileStems(entries);
  const rows = [["file", "label", "patient", "site", "source"]];
  for (const [index, entry] of entries.entries()) {
    const { label, patient, site, source, marks } = entry;
    const stem = stems[index];
    yield new File([writeWav(await library.samples(entry))], `${stem}.wav`);
    if (marks.length) {
      yield new File([writeModelLabelled(marks)], stem + MODEL_LABELLED);
      yield new File([writeTrack(marks)], `${stem}.txt`);
    }
    rows.push([`${stem}.wav`, ...[label, patient, site, source].map(tidy)]);
  }
  yield new File([writeCsv(rows)], MANIFEST);
}

/**
 * A page is not told whether a download arrives. One click may start only one, in Safari.
 * @param {Blob} blob
 * @param {string} name
 */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(make("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
}

/**
 * Makes a new folder within one that the user chooses, so nothing of theirs is overwritten.
 * @param {AsyncIterable<File>} files
 * @param {string} name
 * @returns {Promise<string | null>} Its path, or null if they chose none.
 */
export async function writeFolder(files, name) {
  const options = { id: "library", mode: "readwrite" };
  try {
    const parent = await window.showDirectoryPicker?.(options).catch((error) => {
      if (error.name !== "AbortError") throw error;
    });
    if (!parent) return null;
    const folder = await parent.getDirectoryHandle(name, { create: true });
    for await (const file of files) {
      const handle = await folder.getFileHandle(file.name, { create: true });
      await file.stream().pipeTo(await handle.createWritable());
    }
    return `${parent.name}/${name}`;
  } catch (error) {
    const why = error instanceof Error ? error.message : error;
    throw new Problem(`The library was not saved: ${why}`);
  }
}
