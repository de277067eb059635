/** What each reason for a poor signal means, and what to do about it. */

/** @import { Verdict } from "../model/model.js" */

const ADVICE = new Map([
  ["silence", "Nothing is coming in. Check that the microphone is the right one, and not muted."],
  ["lost-contact", "The sound broke off. Hold the chest piece still, flat on bare skin."],
  ["clipping", "It is too loud. Lower the input's gain, and do not rub or tap the chest piece."],
  ["noise", "There is only hiss or hum. Check the cable, and try it with the charger unplugged."],
  ["not-a-chest", "Press the chest piece flat on bare skin, in a quiet room, and do not talk."],
  ["no-heartbeat", "Move the chest piece a little, between two ribs, and hold still."],
]);

/**
 * The class, or else why there is none.
 * @param {Verdict} verdict
 * @param {string[]} labels
 */
export function headline({ label, reason }, labels) {
  if (reason) return reason.replaceAll("-", " ");
  const ofLungs = labels.includes("crackle") && labels.includes("wheeze");
  return label === "both" && ofLungs ? "crackle and wheeze" : label;
}

/** @param {string} reason */
export const adviceFor = (reason) => ADVICE.get(reason) ?? "Move the chest piece, and hold still.";
