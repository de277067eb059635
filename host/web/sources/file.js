/** A sound file as 8 kHz samples. */

import { Problem } from "../notice.js";
import { convert } from "../sound/conversion.js";
import { readWav } from "../sound/wav.js";
import { MIN_SAMPLES, RATE } from "../units.js";

/** @import { Decoded } from "../sound/wav.js" */

const MOST_MINUTES = 30;
const MOST_MEGABYTES = 500;
const [LOWEST_RATE, HIGHEST_RATE] = [1000, 768000];

/** @param {File} file */
export async function readSound(file) {
  try {
    if (file.size > MOST_MEGABYTES * 1e6) throw new Problem(`it is over ${MOST_MEGABYTES} MB`);
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Problem("it cannot be read, or is a folder");
    });
    const sound = readWav(bytes) ?? (await decodeInBrowser(bytes));
    const seconds = sound.frames / sound.rate;
    if (sound.rate < LOWEST_RATE || sound.rate > HIGHEST_RATE) {
      throw new Problem(`its header gives a sample rate of ${sound.rate} Hz`);
    }
    if (seconds * RATE < MIN_SAMPLES) {
      throw new Problem(`it has ${seconds.toFixed(3)} s of sound, which is too short to judge`);
    }
    if (seconds > 60 * MOST_MINUTES) {
      throw new Problem(`it is over ${MOST_MINUTES} minutes long; cut it, or use stetho classify`);
    }
    return convert(sound);
  } catch (error) {
    throw error instanceof Problem
      ? new Problem(`Cannot open ${file.name}: ${error.message}.`)
      : error;
  }
}

/**
 * @param {ArrayBuffer} bytes
 * @returns {Promise<Decoded>}
 */
async function decodeInBrowser(bytes) {
  const buffer = await new OfflineAudioContext(1, 1, RATE).decodeAudioData(bytes).catch(() => {
    throw new Problem("it is not sound that this browser can read; save it as WAV");
  });
  const channels = Array.from({ length: buffer.numberOfChannels }, (_, channel) =>
    withEvenSteps(buffer.getChannelData(channel)),
  );
  return {
    rate: buffer.sampleRate,
    channels: channels.length,
    frames: buffer.length,
    at: (frame, channel) => channels[channel][frame],
  };
}

/**
 * Some decoders divide positive 16-bit samples by 32,767, and negative ones by 32,768.
 * @param {Float32Array} values
 */
function withEvenSteps(values) {
  const steps = (/** @type {number} */ value) => value * (value > 0 ? 32767 : 32768);
  const uneven = values.every((value) => Math.abs(steps(value) - Math.round(steps(value))) < 0.01);
  return uneven ? values.map((value) => Math.round(steps(value)) / 32768) : values;
}
