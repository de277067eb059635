/** What the firmware prints (docs/formats.md): a JSON object a line, among whatever else. */

import { crc32 } from "../crc32.js";
import { SCORE_ONE } from "../model/module.js";
import { Problem } from "../notice.js";
import { fromBase64 } from "../packing.js";

/**
 * @import { Reading } from "../model/timeline.js"
 * @import { SoundEvent } from "../model/model.js"
 *
 * @typedef {object} Hello
 * @property {"hello"} type
 * @property {string} model
 * @property {string[]} models
 * @property {string[]} labels
 * @property {string[]} events
 * @property {number} window
 * @property {number} rate
 *
 * @typedef {Hello
 *   | {type: "result", model: string, reading: Reading}
 *   | {type: "event", model: string, event: SoundEvent}
 *   | {type: "audio", start: number, samples: Int16Array}
 *   | {type: "notice", text: string, code: unknown}} Message
 */

const SERIAL_VERSION = 1;
const LONGEST_LINE = 1 << 17;
export const PROMPT = ">>> ";

/** @param {unknown} value */
function asText(value) {
  if (typeof value !== "string") throw new TypeError("not a text");
  return value;
}

/** @param {unknown} value */
function asNumber(value, most = Number.MAX_SAFE_INTEGER) {
  if (typeof value !== "number" || value < 0 || value > most) throw new TypeError("out of range");
  return value;
}

/** @param {unknown} value */
const asWhole = (value) => Math.floor(asNumber(value));

/**
 * @param {any} fields
 * @returns {Message | null} Null for a type that we do not know.
 */
function asMessage(fields) {
  const { type } = fields;
  if (type === "hello") {
    const [models, labels, events] = [fields.models, fields.labels, fields.events ?? []].map(
      (list) => list.map(asText),
    );
    const [window, rate] = [fields.window, fields.rate].map(asWhole);
    return { type, model: asText(fields.model), models, labels, events, window, rate };
  }
  if (type === "result") {
    const scores = Array.from(fields.scores, (score) => asNumber(score, SCORE_ONE) / SCORE_ONE);
    const reading = {
      start: asWhole(fields.start),
      end: asWhole(fields.start) + asWhole(fields.count),
      label: asText(fields.label),
      scores,
      reason: fields.reason === null ? null : asText(fields.reason),
      heartRate: fields.heart_rate === null ? null : asNumber(fields.heart_rate),
      breathingRate: fields.breathing_rate ? asNumber(fields.breathing_rate) : null,
    };
    return { type, model: asText(fields.model), reading };
  }
  if (type === "event") {
    const [start, end] = [fields.start, fields.end].map(asWhole);
    const [name, confidence] = [asText(fields.event), asNumber(fields.confidence, 1)];
    return { type, model: asText(fields.model), event: { start, end, name, confidence } };
  }
  if (type === "audio") {
    const bytes = fromBase64(asText(fields.data));
    if (crc32(bytes.buffer) !== fields.crc) throw new TypeError("a bad checksum");
    return { type, start: asWhole(fields.start), samples: new Int16Array(bytes.buffer) };
  }
  return type === "notice" ? { type, text: asText(fields.message), code: fields.code } : null;
}

/** Takes the port's bytes in pieces of any size. A damaged line costs only itself. */
export class LineParser {
  unfinished = ""; // what has come since the last line ended, such as a prompt
  #decoder = new TextDecoder();

  /** @param {Uint8Array} bytes */
  feed(bytes) {
    const lines = (this.unfinished + this.#decoder.decode(bytes, { stream: true })).split("\n");
    this.unfinished = (lines.pop() ?? "").slice(-LONGEST_LINE);
    return lines.flatMap((line) => this.#parse(line) ?? []);
  }

  /** @param {string} line */
  #parse(line) {
    let version;
    try {
      const fields = JSON.parse(line.startsWith(PROMPT) ? line.slice(PROMPT.length) : line);
      version = asWhole(fields.version);
      if (version <= SERIAL_VERSION) return asMessage(fields);
    } catch {
      return null;
    }
    throw new Problem(
      `The board speaks version ${version}, newer than this page. ` +
        "Upgrade stethokit, or flash the board again.",
    );
  }
}
