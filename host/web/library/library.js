/** The user's recordings. One counts as kept only once the browser has written it to its disk. */

import { notify, Problem } from "../notice.js";
import { counted } from "../units.js";
import { Store } from "./store.js";

/** @import { Entry } from "./entry.js" */

const CLEARING_TIME = 500; // milliseconds: a database does not open while it is being cleared

/** @param {unknown} error */
function storageFault(error) {
  const name = error instanceof Error ? error.name : "";
  if (name === "QuotaExceededError") return "This browser's storage is full";
  if (name === "VersionError") return "This browser's library was made by a newer page";
  return "This browser does not let the page store recordings";
}

export class Library {
  /** @type {Entry[]} The oldest first. */
  entries = [];
  onChange = () => {};
  #store = new Store();
  /** @type {Map<Entry, {samples: Int16Array<ArrayBuffer>, failed: boolean}>} Only in memory. */
  #unwritten = new Map();
  /** @type {WeakMap<Entry, number>} How many of its samples the store has. */
  #storedLength = new WeakMap();
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  #askedToPersist = false;

  constructor() {
    this.#store.onClosed = () => setTimeout(() => this.load(), CLEARING_TIME);
  }

  /** Whether closing the page now would lose something. */
  get atRisk() {
    return this.#unwritten.size > 0;
  }

  get failing() {
    return [...this.#unwritten.values()].some(({ failed }) => failed);
  }

  /** @param {Entry} entry */
  stateOf(entry) {
    const change = this.#unwritten.get(entry);
    if (change) return change.failed ? "not kept" : "keeping";
    return this.entries.includes(entry) ? "kept" : null;
  }

  /** Catches up with the store, which another tab or the browser itself may have changed. */
  load() {
    return this.#inTurn(async () => {
      const { entries, lost } = await this.#store.read();
      const known = new Map(this.entries.map((entry) => [entry.id, entry]));
      this.#storedLength = new WeakMap();
      const stored = entries.map((fresh) => {
        const entry = known.get(fresh.id) ?? fresh;
        if (!this.#unwritten.has(entry)) Object.assign(entry, fresh);
        this.#storedLength.set(entry, fresh.length);
        return entry;
      });
      const all = new Set([...stored, ...this.#unwritten.keys()]);
      this.entries = [...all].sort((a, b) => a.created - b.created);
      if (lost) {
        notify(
          `The browser has cleared its storage, and ${counted(lost, "recording")} with it. ` +
            "If you saved a zip or a folder, drop that on this page.",
        );
      }
    }).catch((error) => notify(`${storageFault(error)}, so nothing will be kept here.`));
  }

  /**
   * Adds an entry, or stores what has changed in it. A failure is reported, and it stays in memory.
   * @param {Entry} entry
   * @param {Int16Array<ArrayBuffer>} samples
   */
  keep(entry, samples) {
    if (!this.entries.includes(entry)) this.entries.push(entry);
    const change = { samples, failed: false };
    this.#unwritten.set(entry, change);
    return this.#inTurn(async () => {
      if (this.#unwritten.get(entry) === change) await this.#write(entry, change);
    });
  }

  /** @param {Entry} entry */
  async samples(entry) {
    const unreadable = () => {
      throw new Problem(`The browser could not read ${entry.name} from its storage.`);
    };
    const samples =
      this.#unwritten.get(entry)?.samples ?? (await this.#store.samples(entry).catch(unreadable));
    if (samples) return samples;
    await this.load();
    throw new Problem(`${entry.name} is no longer in this browser's storage.`);
  }

  /** The room that they leave goes to any that found none. @param {Entry[]} gone */
  remove(gone) {
    return this.#inTurn(async () => {
      const stored = gone.filter((entry) => this.#storedLength.has(entry));
      if (stored.length) await this.#store.delete(stored);
      for (const entry of gone) {
        this.#unwritten.delete(entry);
        this.#storedLength.delete(entry);
      }
      this.entries = this.entries.filter((entry) => !gone.includes(entry));
      for (const [entry, change] of this.#unwritten) await this.#write(entry, change);
    });
  }

  /**
   * @param {Entry} entry
   * @param {{samples: Int16Array, failed: boolean}} change
   */
  async #write(entry, change) {
    const { samples } = change;
    try {
      const hasSound = this.#storedLength.get(entry) === samples.length;
      await this.#store.put(entry, hasSound ? null : samples);
    } catch (error) {
      change.failed = true;
      return notify(
        `${storageFault(error)}. What is marked “not kept” will go when this page closes: ` +
          "save the library as a zip now.",
      );
    }
    this.#storedLength.set(entry, samples.length);
    if (this.#unwritten.get(entry) === change) this.#unwritten.delete(entry);
    if (!this.#askedToPersist) navigator.storage?.persist?.().catch(() => {});
    this.#askedToPersist = true;
  }

  /** One use of the store at a time, in the order of asking. @param {() => Promise<void>} work */
  #inTurn(work) {
    const done = this.#queue.then(work).finally(() => this.onChange());
    this.#queue = done.catch(() => {});
    return done;
  }
}
