/** What is dropped on the page: files, and folders to any depth. */

import { Problem } from "../notice.js";

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<File[]>} Each is named by its path.
 */
async function filesUnder(entry) {
  if (entry.isFile) {
    const { fullPath } = entry;
    /** @type {File} */
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [new File([file], fullPath.slice(1))];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {() => Promise<FileSystemEntry[]>} It gives a hundred or so at a time. */
  const readSome = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  const files = [];
  for (let some = await readSome(); some.length; some = await readSome()) {
    for (const child of some) files.push(...(await filesUnder(child)));
  }
  return files;
}

/** It must be called during the event. @param {DataTransfer} transfer */
export async function droppedFiles({ items }) {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesUnder(entry) : (item.getAsFile() ?? []);
  });
  const files = await Promise.all(found).catch(() => {
    // Chromium reads no folder for a page that was opened as a file.
    throw new Problem("The browser will not read that folder. Drop its files, or a zip of it.");
  });
  return files.flat();
}
