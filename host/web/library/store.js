/** The library's place in the browser: IndexedDB, with the entries apart from their sounds. */

/** @import { Entry } from "./entry.js" */

const [DATABASE, STORE_VERSION] = ["stethokit", 1];
const COUNT_KEY = "stethokit-recordings";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class Store {
  /** The browser has closed the database, as it does when it clears it. */
  onClosed = () => {};
  /** @type {IDBDatabase | null} */
  #database = null;

  /**
   * `lost` counts the entries that were here and are gone. The last count is in localStorage,
   * which can outlast the database when a browser evicts that.
   */
  async read() {
    const table = (await this.#open()).transaction("entries").objectStore("entries");
    /** @type {Entry[]} */
    const entries = await resultOf(table.getAll());
    return { entries, lost: Math.max(0, this.#swapCount(entries.length) - entries.length) };
  }

  /** @param {Entry} entry */
  async samples({ id }) {
    const table = (await this.#open()).transaction("sounds").objectStore("sounds");
    /** @type {ArrayBuffer | undefined} */
    const bytes = await resultOf(table.get(id));
    return bytes && new Int16Array(bytes);
  }

  /**
   * @param {Entry} entry
   * @param {Int16Array | null} samples Null if they are here already.
   */
  put(entry, samples) {
    return this.#change((entries, sounds) => {
      entries.put(entry, entry.id);
      // Not as a Blob, which Safari refuses in a private window.
      if (samples) sounds.put(samples.buffer, entry.id);
    });
  }

  /** @param {Entry[]} gone */
  delete(gone) {
    return this.#change((...tables) => {
      for (const table of tables) for (const { id } of gone) table.delete(id);
    });
  }

  /**
   * It ends when all of the change is on the disk, or fails with none of it made.
   * @param {(entries: IDBObjectStore, sounds: IDBObjectStore) => void} write
   */
  async #change(write) {
    const database = await this.#open();
    const change = database.transaction(["entries", "sounds"], "readwrite", {
      durability: "strict",
    });
    const entries = change.objectStore("entries");
    try {
      write(entries, change.objectStore("sounds"));
    } catch (error) {
      change.abort();
      throw error;
    }
    const count = entries.count();
    await new Promise((resolve, reject) => {
      change.oncomplete = resolve;
      change.onabort = () => reject(change.error);
    });
    this.#swapCount(count.result);
  }

  async #open() {
    if (this.#database) return this.#database;
    const request = indexedDB.open(DATABASE, STORE_VERSION);
    request.onupgradeneeded = () => {
      for (const table of ["entries", "sounds"]) request.result.createObjectStore(table);
    };
    const database = await resultOf(request);
    database.onclose = () => {
      this.#database = null;
      this.onClosed();
    };
    database.onversionchange = () => {
      database.close(); // or it would hold up a newer page in another tab
      this.#database = null;
    };
    this.#database = database;
    return database;
  }

  /** Notes this count, and gives the one before. @param {number} count */
  #swapCount(count) {
    try {
      const before = Number(localStorage.getItem(COUNT_KEY));
      localStorage.setItem(COUNT_KEY, String(count));
      return before;
    } catch {
      return 0; // it is turned off, or full
    }
  }
}
