/** The cards above the scope: the verdict, each class's score and the heart rate. */

import { element, make, setChildren, setText } from "../dom.js";
import { clock } from "../units.js";
import { adviceFor, headline } from "./advice.js";
import { colourOf, INK } from "./palette.js";

/** @import { App } from "../app.js" */
/** @import { Session } from "../sessions/session.js" */

/** @param {number} share */
const percent = (share) => `${Math.round(100 * share)}%`;

/**
 * @param {App} app
 * @param {Session} session
 */
function verdictInView({ recording, running, view }, session) {
  if (recording) return { verdict: session.verdict, of: "The whole recording" };
  if (running || view.atEnd) return { verdict: session.verdict, of: "The last few seconds" };
  const reading = session.findings.readingAt(view.end);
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
    row.children[2].textContent = score === undefined ? "–" : percent(score);
  });
}

/** @param {App} app */
export function showVerdict(app) {
  const { session, live, running } = app;
  if (!session) return;
  const { labels, heart } = session.about;
  const { verdict, of } = verdictInView(app, session);
  const reason = verdict?.reason;
  const card = element("verdict");
  card.style.setProperty("--colour", verdict ? colourOf(verdict.label, labels) : INK.dim);
  card.classList.toggle("poor", Boolean(reason));
  setText("verdict-of", reason ? "Poor signal" : of);
  setText("label", verdict ? headline(verdict, labels) : running ? "listening…" : "no verdict");
  setText("advice", reason ? adviceFor(reason) : "");
  showScores(labels, verdict && !reason ? verdict.scores : []);
  element("pulse").hidden = !heart;
  element("pulse").classList.toggle("beat", running && Boolean(live?.inBeat));
  element("pulse").classList.toggle("unknown", !verdict?.heartRate);
  setText("rate", verdict?.heartRate ? verdict.heartRate.toFixed(0) : "–");
}
