/** Goes through a patient's sites in turn, and records each while the signal is good. */

import { SITES } from "../examination/sites.js";
import { newEntry } from "../library/entry.js";
import { RATE } from "../units.js";

/** @import { Organ } from "../examination/sites.js" */
/** @import { Library } from "../library/library.js" */
/** @import { Live } from "../sessions/live.js" */
/**
 * @typedef {"moving" | "waiting" | "recording" | "finished"} Step While it is "moving", the chest
 *   piece may still lie on the site before, whose good signal must not start a recording.
 */

// Enough for a dozen beats, or for the few breaths that a breathing rate needs.
const ENOUGH = { heart: 10 * RATE, lung: 15 * RATE };

export class Examination {
  /** @type {Step} */
  step = "waiting";
  onFinished = () => {};
  #library;
  #start = 0; // where on the tape the site's recording began
  #skipped = new Set();
  #forced = false; // whether it goes on through a poor signal

  /**
   * It goes on from any sites that the library has for this patient.
   * @param {string} patient
   * @param {Organ} organ
   * @param {Library} library
   */
  constructor(patient, organ, library) {
    this.patient = patient;
    this.organ = organ;
    this.sites = SITES[organ];
    this.enough = ENOUGH[organ];
    this.#library = library;
    this.site = this.#nextSite;
    if (!this.site) this.step = "finished";
  }

  get entries() {
    return this.#library.entries.filter(
      ({ patient, organ }) => patient === this.patient && organ === this.organ,
    );
  }

  /** @param {string} code */
  entryAt(code) {
    return this.entries.findLast(({ site }) => site === code);
  }

  /** How much of this site's recording there is, from 0 to 1. @param {Live} live */
  progress(live) {
    return this.step === "recording" ? (live.tape.end - this.#start) / this.enough : 0;
  }

  /** To do a site out of turn, or again. @param {string} code */
  goTo(code) {
    this.site = this.sites.find((site) => site.code === code);
    this.step = "moving";
  }

  skip() {
    this.#skipped.add(this.site);
    this.#advance();
  }

  /** The chest piece is on the site, so the next good signal starts its recording. */
  wait() {
    if (this.site) this.step = "waiting";
  }

  /**
   * @param {Live} live
   * @param {boolean} forced
   */
  record(live, forced) {
    [this.step, this.#start, this.#forced] = ["recording", live.tape.end, forced];
  }

  /** After each change to the live sound. @param {Live} live */
  follow(live) {
    const poor = Boolean(live.verdict?.reason);
    if (this.step === "moving") {
      if (poor) this.wait(); // it has been lifted
    } else if (this.step === "waiting") {
      if (live.verdict && !poor && live.hasSound) this.record(live, false);
    } else if (this.step === "recording") {
      const broken = live.breaks.some((at) => at > this.#start);
      if (broken || (poor && !this.#forced)) this.wait();
      else if (this.progress(live) >= 1) this.#keep(live);
    }
  }

  /** An earlier recording of the site goes once this one is kept, unless it is labelled. @param {Live} live */
  async #keep({ tape, source }) {
    const { patient } = this;
    const site = this.site?.code ?? "";
    const earlier = this.entryAt(site);
    const samples = tape.slice(this.#start, this.#start + this.enough);
    const entry = newEntry(samples, { name: `${patient}_${site}`, source, patient, site });
    const kept = this.#library.keep(entry, samples);
    this.#advance();
    await kept;
    const unlabelled = earlier && !earlier.label && !earlier.corrected;
    if (unlabelled && this.#library.stateOf(entry) === "kept")
      await this.#library.remove([earlier]);
  }

  #advance() {
    this.site = this.#nextSite;
    this.step = this.site ? "moving" : "finished";
    if (!this.site && this.entries.length) this.onFinished();
  }

  get #nextSite() {
    return this.sites.find((site) => !this.#skipped.has(site) && !this.entryAt(site.code));
  }
}
