/** A drawing of the chest, with the state of each site. chest.css colours it. */

import { markup } from "./markup.js";
import { CHEST_WIDTH, knownSite, SITES } from "./sites.js";

/** @import { Organ, Site } from "./sites.js" */
/** @typedef {"normal" | "abnormal" | "borderline" | "poor" | "next"} SiteState */

// Half a body, with x = 0 on the midline. The other half is its mirror image.
const HALF_BODY =
  "M0 4H21C21 20 23 29 35 35C53 43 78 44 93 53C109 63 112 88 114 120L116 168H94L86 116" +
  "C85 150 79 182 75 204C73 214 74 222 75 228H0";
const HALF_FRONT = [
  "M7 55C26 58 48 47 80 54", // the collarbone
  "M0 54L8 56L6 76L7 150L0 166", // the breastbone
  ...[66, 84, 102, 120, 138].map((y) => `M8 ${y}C26 ${y + 9} 56 ${y + 9} ${58 + y / 6} ${y - 7}`),
  "M6 154C22 166 52 170 79 150M5 160C20 180 48 192 76 172",
].join("");
const HALF_BACK = "M0 22V220M30 70C48 64 66 64 78 72C72 98 60 126 46 144C36 124 30 96 30 70";

/**
 * @param {Organ} organ
 * @param {Record<string, SiteState>} states By code. A site that is absent was not recorded.
 */
export function chestDrawing(organ, states) {
  const recorded = Object.keys(states).flatMap((code) => knownSite(organ, code) ?? []);
  const isUsual = (/** @type {Site} */ site) => SITES[organ].some(({ code }) => code === site.code);
  const sites = recorded.every(isUsual) ? SITES[organ] : recorded;
  const views = [bodyView(0, HALF_FRONT, ["right", "front", "left"])];
  if (organ === "lung") views.push(bodyView(1, HALF_BACK, ["left", "back", "right"]));
  return markup`<svg class="chest ${organ}" viewBox="0 0 ${views.length * CHEST_WIDTH} 244"
 role="img" aria-label="The chest, with each site of the ${organ}">${views}
${sites.map((site) => siteDot(site, states[site.code]))}</svg>`.text;
}

/**
 * @param {number} index
 * @param {string} bones
 * @param {string[]} captions The patient's sides, and the view between them.
 */
function bodyView(index, bones, captions) {
  const half = markup`<path class="body" d="${HALF_BODY}"/><path class="bones" d="${bones}"/>`;
  const words = captions.map(
    (text, at) => markup`<text x="${at * 62 - 62}" y="241">${text}</text>`,
  );
  return markup`<g transform="translate(${(index + 0.5) * CHEST_WIDTH})">${half}
<g transform="scale(-1 1)">${half}</g>${words}</g>`;
}

/**
 * @param {Site} site
 * @param {SiteState | undefined} state
 */
function siteDot({ code, name, short, x, y }, state) {
  const strike = state === "poor" && markup`<path d="M-11 11L11 -11"/>`;
  return markup`<g class="site ${state}" data-site="${code}" transform="translate(${x} ${y})">
<title>${name}</title><circle r="15"/>${strike}<text y="4">${short}</text></g>`;
}
