/** Where to listen. The codes are those of datasets/sites.py. */

/**
 * @typedef {"heart" | "lung"} Organ
 *
 * @typedef {object} Site
 * @property {string} code As a manifest stores it.
 * @property {string} name
 * @property {string} short For the drawing.
 * @property {string} where To put the chest piece.
 * @property {number} x In the drawing.
 * @property {number} y
 */

export const CHEST_WIDTH = 240; // of one view: the front, and for the lungs the back beside it
const MIDLINE = CHEST_WIDTH / 2;

/** @type {[string, string, string, number, number][]} */
const VALVE_AREAS = [
  ["AV", "Aortic", "Between the second and third ribs, at the right of the breastbone.", -23, 96],
  ["PV", "Pulmonary", "Between the second and third ribs, at the left of the breastbone.", 23, 96],
  ["TV", "Tricuspid", "Between the fourth and fifth ribs, at the left of the breastbone.", 21, 133],
  ["MV", "Mitral", "Under the fifth rib, below the middle of the left collarbone.", 54, 151],
];

/** @type {Record<string, number>} */
const LUNG_HEIGHTS = { upper: 86, middle: 124, lower: 168 };

/** @type {Record<string, string>} */
const LUNG_PLACES = {
  "upper anterior": "Two fingers below the middle of the SIDE collarbone.",
  "upper posterior": "Between the spine and the top of the SIDE shoulder blade.",
  "lower posterior": "Just below the SIDE shoulder blade.",
  lateral: "On the SIDE side, a hand below the armpit.",
};

/**
 * @param {string} code Such as "left lower posterior", "left lateral" or "trachea".
 * @returns {Site | null}
 */
function lungSite(code) {
  const name = code.charAt(0).toUpperCase() + code.slice(1);
  if (code === "trachea") return { code, name, short: "Tr", where: "", x: MIDLINE, y: 28 };
  const words = /^(left|right) ((?:(upper|middle|lower) )?(anterior|posterior|lateral))$/.exec(
    code,
  );
  if (!words) return null;
  const [, side, place, level = "middle", face] = words;
  const leftwards = side === "left" ? 1 : -1; // seen from the front
  const front = MIDLINE + leftwards * (face === "lateral" ? 80 : 44);
  return {
    code,
    name,
    short: code.replace(/(\w)\w* ?/g, "$1").toUpperCase(),
    where: (LUNG_PLACES[place] ?? "").replace("SIDE", side),
    x: face === "posterior" ? 2 * CHEST_WIDTH - front : front,
    y: LUNG_HEIGHTS[level] + (face === "lateral" ? 34 : 0),
  };
}

/** In the order of an examination. @type {Record<Organ, Site[]>} */
export const SITES = {
  heart: VALVE_AREAS.map(([code, name, where, x, y]) => {
    return { code, name, short: code, where, x: MIDLINE + x, y };
  }),
  lung: Object.keys(LUNG_PLACES).flatMap((place) =>
    ["right", "left"].flatMap((side) => lungSite(`${side} ${place}`) ?? []),
  ),
};

/**
 * Null if it has no place on that organ's drawing.
 * @param {Organ} organ
 * @param {string | null} code
 */
export function knownSite(organ, code) {
  if (organ === "lung") return lungSite(code ?? "");
  return SITES.heart.find((site) => site.code === code) ?? null;
}
