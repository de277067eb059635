/** WAV files. They are read here because a browser would resample and rescale them. */

import { RATE } from "../units.js";

/**
 * @typedef {object} Decoded
 * @property {number} rate
 * @property {number} channels
 * @property {number} frames
 * @property {(frame: number, channel: number) => number} at Full scale is 1.
 */

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];

/** @type {Record<string, (view: DataView, at: number) => number>} By format and bytes. */
const SAMPLE_READERS = {
  [`${PCM} 1`]: (view, at) => (view.getUint8(at) - 128) / 2 ** 7,
  [`${PCM} 2`]: (view, at) => view.getInt16(at, true) / 2 ** 15,
  [`${PCM} 3`]: (view, at) => (view.getInt16(at + 1, true) * 256 + view.getUint8(at)) / 2 ** 23,
  [`${PCM} 4`]: (view, at) => view.getInt32(at, true) / 2 ** 31,
  [`${FLOAT} 4`]: (view, at) => view.getFloat32(at, true),
  [`${FLOAT} 8`]: (view, at) => view.getFloat64(at, true),
};

/**
 * The header's block size is ignored, and so is a length that was never filled in.
 * @param {ArrayBuffer} bytes
 * @returns {Decoded | null} Null for any other kind of file.
 */
export function readWav(bytes) {
  const view = new DataView(bytes);
  const tag = (/** @type {number} */ at) => String.fromCharCode(...new Uint8Array(bytes, at, 4));
  if (bytes.byteLength < 44 || tag(0) !== "RIFF" || tag(8) !== "WAVE") return null;
  let header = 0;
  for (let at = 20; at <= bytes.byteLength; ) {
    const [size, rest] = [view.getUint32(at - 4, true), bytes.byteLength - at];
    if (tag(at - 8) === "fmt " && size >= 16 && size <= rest) header = at;
    if (tag(at - 8) === "data" && header) {
      return wavSamples(view, header, at, Math.min(size || rest, rest));
    }
    at += size + (size % 2) + 8;
  }
  return null;
}

/**
 * @param {DataView} view
 * @param {number} header
 * @param {number} data
 * @param {number} size
 * @returns {Decoded | null}
 */
function wavSamples(view, header, data, size) {
  const word = (/** @type {number} */ at) => view.getUint16(header + at, true);
  const format = word(0) === EXTENSIBLE && header + 26 < data ? word(24) : word(0);
  const [channels, width] = [word(2), Math.ceil(word(14) / 8)];
  const read = SAMPLE_READERS[`${format} ${width}`];
  if (!read || !channels) return null;
  return {
    rate: view.getUint32(header + 4, true),
    channels,
    frames: Math.floor(size / (channels * width)),
    at: (frame, channel) => read(view, data + (frame * channels + channel) * width),
  };
}

/** Mono, 16 bits, 8 kHz. @param {Int16Array<ArrayBuffer>} samples */
export function writeWav(samples) {
  const size = samples.byteLength;
  const format = [Uint16Array.of(PCM, 1), Uint32Array.of(RATE, 2 * RATE), Uint16Array.of(2, 16)];
  const chunks = ["fmt ", Uint32Array.of(16), ...format, "data", Uint32Array.of(size), samples];
  return new Blob(["RIFF", Uint32Array.of(36 + size), "WAVE", ...chunks], { type: "audio/wav" });
}
