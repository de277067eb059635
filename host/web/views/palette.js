/** The colours of sounds and classes. Each also has a lane or a word, for those who see no colour. */

import { POOR_SIGNAL } from "../model/module.js";

export const INK = { text: "#f2f6fc", dim: "#9fb0c8", grid: "#26344d", panel: "#0a101d" };
export const WAVE_COLOUR = "#b9c8de";

const KNOWN_COLOURS = new Map([
  ["normal", "#52e0a0"],
  ["S1", "#4fc8ff"],
  ["S2", "#bda2ff"],
  ["murmur", "#ffb63d"],
  ["crackle", "#ffb63d"],
  ["wheeze", "#ff80c8"],
  ["both", "#ff8770"],
  [POOR_SIGNAL, INK.dim],
]);
const OTHER_COLOURS = ["#6fe3e0", "#e3e06a", "#ff9d66", "#8fa8ff", "#f59bf0", "#a9e57a"];

/**
 * @param {string} name
 * @param {string[]} among The names that it must be told from.
 */
export function colourOf(name, among) {
  const index = among.filter((other) => !KNOWN_COLOURS.has(other)).indexOf(name);
  return KNOWN_COLOURS.get(name) ?? OTHER_COLOURS.at(index % OTHER_COLOURS.length) ?? INK.text;
}

// From the panel's own dark, through violet and orange, to near white. It only gets lighter.
const HEAT_STOPS = [
  [10, 16, 29],
  [30, 26, 84],
  [92, 34, 128],
  [172, 52, 120],
  [236, 96, 80],
  [252, 176, 84],
  [255, 246, 196],
];

/** 256 pixels of ImageData, from the quietest to the loudest. */
export const HEAT = new Uint32Array(
  Uint8ClampedArray.from({ length: 4 * 256 }, (_, index) => {
    const [place, channel] = [((index >> 2) / 256) * (HEAT_STOPS.length - 1), index % 4];
    const [from, to] = HEAT_STOPS.slice(Math.floor(place));
    return channel === 3 ? 255 : from[channel] + (to[channel] - from[channel]) * (place % 1);
  }).buffer,
);
