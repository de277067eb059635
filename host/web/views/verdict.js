/** The cards above the scope: the verdict, each class's score and the heart or breathing rate. */

import { element, make, setChildren, setText } from "../dom.js";
import { clock } from "../units.js";
import { adviceFor, headline } from "./advice.js";
import { certaintyOf, confidenceOf, percentOf } from "./certainty.js";
import { colourOf, INK } from "./palette.js";

/** @import { App } from "../app.js" */
/** @import { Session } from "../sessions/session.js" */

/**
 * @param {App} app
 * @param {Session} session
 */
function verdictInView({ recording, running, view }, session) {
  if (recording) return { verdict: session.verdict, of: "The whole recording" };
  if (running || view.atEnd) return { verdict: session.verdict, of: "The last few seconds" };
  const reading = session.timeline.readingAt(view.end);
  return {
    verdict: reading,
    of: reading ? `${clock(reading.start)} to ${clock(reading.end)}` : "",
  };
}

/**
 * @param {string[]} labels
 * @param {number[]} scores
 */
function showScores(labels, scores) {
  const list = element("scores");
  setChildren(list, labels, (label) => {
    const row = make("li", make("span", label), make("i"), make("b"));
    row.style.setProperty("--colour", colourOf(label, labels));
    return row;
  });
  list.querySelectorAll("li").forEach((row, index) => {
    const score = scores.at(index);
    row.style.setProperty("--score", String(score ?? 0));
    row.children[2].textContent = score === undefined ? "–" : percentOf(score);
  });
}

/**
 * @param {string} card
 * @param {string} number
 * @param {boolean} given Whether the model gives such a rate at all.
 * @param {number | null | undefined} rate
 */
function showRate(card, number, given, rate) {
  element(card).hidden = !given;
  element(card).classList.toggle("unknown", !rate);
  setText(number, rate ? rate.toFixed(0) : "–");
}

/** @param {App} app */
export function showVerdict(app) {
  const { session, live, running } = app;
  if (!session) return;
  const { about } = session;
  const { labels } = about;
  const { verdict, of } = verdictInView(app, session);
  const reason = verdict?.reason;
  const card = element("verdict");
  card.style.setProperty("--colour", verdict ? colourOf(verdict.label, labels) : INK.dim);
  card.classList.toggle("poor", Boolean(reason));
  const certainty = verdict && !reason ? certaintyOf(verdict, about) : "";
  card.dataset.certainty = certainty;
  const confidence = verdict && percentOf(confidenceOf(verdict, about));
  setText("certainty", certainty && `${certainty}, ${confidence}`);
  setText("verdict-of", reason ? "Poor signal" : of);
  setText("label", verdict ? headline(verdict, labels) : running ? "listening…" : "no verdict");
  setText("advice", reason ? adviceFor(reason) : "");
  showScores(labels, verdict && !reason ? verdict.scores : []);
  showRate("pulse", "rate", about.heart, verdict?.heartRate);
  showRate("breathing", "breathing-rate", about.breathing, verdict?.breathingRate);
  element("pulse").classList.toggle("beat", running && Boolean(live?.inBeat));
}
