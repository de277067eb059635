/** What a model says of each recording in the library. */

import { RATE, threeDecimals } from "../units.js";
import { confidenceOf } from "../views/certainty.js";
import { verdictCells, verdictColumns } from "../views/table.js";
import { writeCsv } from "./csv.js";
import { fileStems } from "./saving.js";

/** @import { Model, Verdict } from "../model/model.js" */
/** @import { Entry } from "./entry.js" */
/** @import { Library } from "./library.js" */

export class Results {
  #library;
  /** @type {Map<string, Verdict | null>} */
  #verdicts = new Map();

  /** @param {Library} library */
  constructor(library) {
    this.#library = library;
  }

  /**
   * Undefined until it has been judged.
   * @param {Model} model
   * @param {Entry} entry
   */
  of(model, entry) {
    return this.#verdicts.get(this.#key(model, entry));
  }

  /**
   * @param {Model} model
   * @param {Entry} entry
   */
  async judge(model, entry) {
    if (this.of(model, entry) === undefined) {
      const { verdict } = model.judge(await this.#library.samples(entry));
      this.#verdicts.set(this.#key(model, entry), verdict);
    }
    return this.of(model, entry);
  }

  /**
   * A row for each, under the name that saving gives its file. `class` is the person's.
   * @param {Model} model
   * @param {Entry[]} entries
   */
  async csv(model, entries) {
    const { about } = model;
    const stems = fileStems(entries);
    const columns = ["file", "patient", "site", "class", "seconds", "model", "confidence"];
    const rows = [[...columns, ...verdictColumns(about)]];
    for (const [index, entry] of entries.entries()) {
      const verdict = await this.judge(model, entry);
      if (!verdict) continue;
      const known = [`${stems[index]}.wav`, entry.patient, entry.site, entry.label];
      const [seconds, confidence] = [entry.length / RATE, confidenceOf(verdict, about)].map(
        threeDecimals,
      );
      rows.push([...known, seconds, about.name, confidence, ...verdictCells(about, verdict)]);
    }
    return writeCsv(rows);
  }

  /**
   * @param {Model} model
   * @param {Entry} entry
   */
  #key({ about }, { id, length }) {
    return `${about.name} ${id} ${length}`;
  }
}
