/** The buttons under the scope: pause, replay, zoom and record. */

import { button, element, setText, typed } from "../dom.js";
import { clock } from "../units.js";
import { showTables } from "../views/table.js";
import { bind } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Filter } from "../sound/player.js" */

const ZOOM_STEP = 1.5;

export class Toolbar {
  #app;

  /**
   * @param {App} app
   * @param {Filter[]} filters
   */
  constructor(app, filters) {
    this.#app = app;
    const choice = typed("filter", HTMLSelectElement);
    for (const { name, low, high } of filters) {
      choice.add(new Option(`${name[0].toUpperCase()}${name.slice(1)}, ${low}–${high} Hz`, name));
    }
    bind(app, "change", {
      filter: () => {
        app.filter = filters.find(({ name }) => name === choice.value);
        return app.player.position === null || app.replay();
      },
    });
    bind(app, "click", {
      pause: () => (app.running ? app.pause() : app.resume()),
      replay: () => (app.player.position === null ? app.replay() : app.player.stop()),
      slow: () => {
        const slow = button("slow").ariaPressed !== "true";
        button("slow").ariaPressed = String(slow);
        app.player.setSpeed(slow ? 0.5 : 1);
      },
      "zoom-in": () => this.#zoom(1 / ZOOM_STEP),
      "zoom-out": () => this.#zoom(ZOOM_STEP),
      record: () => (app.taking ? app.pause() : app.record()),
      edit: () => app.edit(!app.editing),
      table: () => app.session && showTables(app.session, Boolean(app.recording)),
    });
  }

  show() {
    const { live, recording, running, taking, editing, player } = this.#app;
    const open = live?.closed === false;
    const playing = player.position !== null;
    const taken = live ? live.tape.end - (live.takeStart ?? 0) : 0;
    Object.assign(button("pause"), { hidden: !open, disabled: taking });
    button("pause").classList.toggle("other", !running);
    setText("pause-text", running ? "Pause" : "Listen");
    button("replay").disabled = taking || !(recording || live?.hasSound);
    button("replay").classList.toggle("other", playing);
    setText("replay-text", playing ? "Stop" : "Replay");
    Object.assign(button("record"), { hidden: !open, disabled: !live?.hasSound });
    button("record").classList.toggle("other", taking);
    setText("record-text", taking ? `Stop ${clock(taken)}` : "Record");
    Object.assign(button("edit"), { hidden: !recording, ariaPressed: String(editing) });

    const liveState = taking ? "recording" : running ? "live" : open ? "paused" : "stopped";
    const state = recording ? (recording.onDisk ? "file" : "take") : liveState;
    element("state").className = state;
    setText("state", state);
    element("level").hidden = !running || !live?.hasSound;
    element("level").style.setProperty("--level", String(live?.level ?? 0));
    setText("hint", this.#hint);
  }

  get #hint() {
    const { editing, taking, running } = this.#app;
    if (editing) return "Drag a mark or its ends. Drag in an empty lane to add one.";
    if (taking) return "Hold the chest piece still.";
    if (running) return "Drag the spectrogram to look back.";
    return "Drag across the waveform to choose what to replay.";
  }

  /** @param {number} factor */
  #zoom(factor) {
    const { view, marks, running } = this.#app;
    const { start, end } = marks?.selected ?? view.selection ?? view;
    view.zoom(factor, running ? view.end : (start + end) / 2);
  }
}
