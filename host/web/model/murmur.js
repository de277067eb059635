/** The average beat and its murmur, from the C that `stetho examine` runs. */

import { Problem } from "../notice.js";
import { unpack } from "../packing.js";

/** @import { SoundEvent } from "./model.js" */

const HEART_SOUNDS = ["S1", "S2"];

/**
 * @param {string} packed The module of runtimes/harness/describe.c.
 * @param {Int16Array} samples
 * @param {SoundEvent[]} events In order of their start.
 * @returns {Promise<number[]>} The C's words, for the report to read.
 */
export async function describeBeat(packed, samples, events) {
  const { instance } = await WebAssembly.instantiate(await unpack(packed));
  const { memory, room, answer, describe } = /** @type {any} */ (instance.exports);
  const triples = Int32Array.from(
    events
      .filter(({ name }) => HEART_SOUNDS.includes(name))
      .flatMap(({ start, end, name }) => [start, end, HEART_SOUNDS.indexOf(name)]),
  );
  const triplesAt = room((triples.byteLength + samples.byteLength) / 2);
  if (!triplesAt) throw new Problem("This recording is too long for the browser's memory.");
  const samplesAt = triplesAt + triples.byteLength;
  new Int32Array(memory.buffer, triplesAt, triples.length).set(triples);
  new Int16Array(memory.buffer, samplesAt, samples.length).set(samples);
  const words = describe(samplesAt, samples.length, triplesAt, triples.length / 3, answer());
  return Array.from(new Int32Array(memory.buffer, answer(), words));
}
