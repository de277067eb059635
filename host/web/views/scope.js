/** The large picture: marks, waveform, spectrogram and verdicts on one time axis. */

import { overlap } from "../units.js";
import { drawLanes, drawTimes, drawVerdicts } from "./lanes.js";
import { Layout } from "./layout.js";
import { INK } from "./palette.js";
import { Spectrogram } from "./spectrogram.js";
import { Surface } from "./surface.js";
import { Waveform } from "./waveform.js";

/** @import { App } from "../app.js" */

const [HEART_HERTZ, LUNG_HERTZ] = [1000, 2000]; // the top of the spectrogram

export class Scope {
  /** @type {Layout | null} As it was last drawn. */
  layout = null;
  #waveform = new Waveform();
  #spectrogram = new Spectrogram();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.surface = new Surface(canvas);
  }

  /** @param {App} app */
  draw({ session, view, marks, running, player }) {
    const { surface } = this;
    if (!session) return;
    surface.begin();
    const { tape, about } = session;
    const layout = new Layout(surface, view, marks?.names ?? about.events, Boolean(marks));
    const inView = (marks?.all ?? session.timeline.events).filter((mark) => overlap(mark, view));
    this.layout = layout;
    drawTimes(surface, layout);
    this.#waveform.draw(surface, layout, tape, inView, running);
    this.#spectrogram.draw(surface, layout, tape, about.heart ? HEART_HERTZ : LUNG_HERTZ, running);
    drawLanes(surface, layout, inView, marks?.selected ?? null);
    drawVerdicts(surface, layout, session);

    const { wave, spectrogram } = layout;
    const sound = { ...wave, height: spectrogram.top + spectrogram.height - wave.top };
    const line = (/** @type {number} */ at, /** @type {string} */ colour, width = 2) =>
      surface.fill({ ...sound, left: layout.x(at) - width / 2, width }, colour);
    surface.within(sound, () => {
      for (const at of session.breaks) {
        line(at, INK.panel, 7);
        line(at, INK.dim, 1);
      }
      const chosen = marks?.selected ?? view.selection;
      if (chosen) {
        surface.fill(layout.box(chosen, sound), INK.text, 0.12);
        for (const at of [chosen.start, chosen.end]) line(at, INK.text, 1);
      }
      if (player.position !== null) line(player.position, INK.text, 3);
    });
  }
}
