/** Each of a patient's recordings with its result, as the report takes them. */

import { outline } from "../examination/outline.js";
import { SITES } from "../examination/sites.js";
import { fileStems } from "../library/saving.js";
import { describeBeat } from "../model/murmur.js";
import { toSample } from "../sound/conversion.js";
import { writeWav } from "../sound/wav.js";
import { FULL_SCALE, RATE } from "../units.js";
import { scoresByLabel } from "../views/certainty.js";

/** @import { App } from "../app.js" */
/** @import { Entry } from "../library/entry.js" */

/** Centred, and brought to nine tenths of full scale. @param {Int16Array} samples */
function audible(samples) {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample - mean)), 1);
  return Int16Array.from(samples, (sample) =>
    toSample((0.9 * FULL_SCALE * (sample - mean)) / peak),
  );
}

/** The heart's sites come as they are listened to, and the rest after them. @param {string | null} site */
function turnOf(site) {
  const index = SITES.heart.findIndex(({ code }) => code === site);
  return index < 0 ? SITES.heart.length : index;
}

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
function dataUrl(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/**
 * @param {App} app
 * @param {Entry[]} entries
 * @param {string | null} murmurModule Null on a page whose models find no heart sounds.
 */
export async function examineSites({ model, models, library }, entries, murmurModule) {
  const stems = fileStems(entries);
  // A window model finds no S1 or S2, so another of the page's models does that for it.
  const segmenter = [model, ...models].find(({ about }) => about.events.includes("S1"));
  const sites = [];
  for (const [index, entry] of entries.entries()) {
    const samples = await library.samples(entry);
    const { verdict, timeline } = model.judge(samples);
    if (!verdict) continue;
    let beat = null;
    if (murmurModule && segmenter && model.about.heart && !verdict.reason) {
      const { events } = segmenter === model ? timeline : segmenter.judge(samples).timeline;
      beat = await describeBeat(murmurModule, samples, events);
    }
    sites.push({
      site: entry.site || null,
      file: `${stems[index]}.wav`,
      label: verdict.label,
      scores: scoresByLabel(verdict, model.about),
      reason: verdict.reason,
      heart_rate: verdict.heartRate,
      breathing_rate: verdict.breathingRate,
      seconds: samples.length / RATE,
      beat,
      events: timeline.events.map(({ start, end, name }) => {
        return { start: start / RATE, end: end / RATE, event: name };
      }),
      wave: outline(samples),
      sound: await dataUrl(writeWav(audible(samples))),
    });
  }
  return sites.sort((a, b) => turnOf(a.site) - turnOf(b.site));
}
