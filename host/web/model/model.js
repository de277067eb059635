/** One of the page's models. */

import { Problem } from "../notice.js";
import { unpack } from "../packing.js";
import { Inference } from "./inference.js";
import { ModelModule } from "./module.js";
import { Timeline } from "./timeline.js";

/**
 * @import { Organ } from "../examination/sites.js"
 *
 * @typedef {object} Description What the views need to know of a model, here or on a board.
 * @property {string} name
 * @property {string[]} labels
 * @property {string | null} normal The label that means that nothing is wrong.
 * @property {string[]} events Empty for a window model.
 * @property {boolean} heart Whether it gives a heart rate.
 * @property {boolean} breathing Whether it gives a breathing rate.
 * @property {Organ | null} organ Null if the model does not tell.
 *
 * @typedef {object} Packing
 * @property {(string | null)[]} reasons
 * @property {number} window
 * @property {boolean} stream
 * @property {string} module For `unpack`.
 *
 * @typedef {object} Verdict
 * @property {string} label
 * @property {number[]} scores From 0 to 1, in the order of the labels.
 * @property {string | null} reason Why the signal is poor.
 * @property {number | null} heartRate
 * @property {number | null} breathingRate
 *
 * @typedef {{start: number, end: number, name: string, confidence: number}} SoundEvent
 */

export class Model {
  /** @param {Description & Packing} about */
  static async load(about) {
    if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
      throw new Problem(
        "This browser cannot run the model: it is too old, or has WebAssembly turned off. " +
          "Use a recent Chrome, Edge, Firefox or Safari.",
      );
    }
    const bytes = await unpack(about.module);
    const instantiate = async () =>
      new ModelModule(about, (await WebAssembly.instantiate(bytes)).instance.exports);
    return new Model(await instantiate(), await instantiate());
  }

  #offline;

  /**
   * A module holds one stream. With two, a recording is judged while live sound goes on.
   * @param {ModelModule} live
   * @param {ModelModule} offline
   */
  constructor(live, offline) {
    this.about = live.about;
    this.live = live;
    this.#offline = offline;
  }

  /** Whether it may be for that organ. Either may be unknown. @param {Organ | null} organ */
  suits(organ) {
    return !organ || !this.about.organ || organ === this.about.organ;
  }

  /** A whole recording, as `stetho classify` judges it. @param {Int16Array} samples */
  judge(samples) {
    const { events, stream } = this.about;
    const timeline = new Timeline();
    const inference = new Inference(this.#offline, timeline, 0);
    inference.push(samples);
    inference.finish();
    timeline.events.sort(
      (a, b) => a.start - b.start || events.indexOf(a.name) - events.indexOf(b.name),
    );
    return { timeline, verdict: stream ? this.#offline.read() : this.#offline.classify(samples) };
  }
}
