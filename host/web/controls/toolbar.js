/** The line above the scope, and the buttons under it: pause, record, replay and zoom. */

import { button, element, setText, typed } from "../dom.js";
import { notify } from "../notice.js";
import { clock } from "../units.js";
import { showTables } from "../views/table.js";
import { bind } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Filter } from "../sound/filter.js" */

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
      filter: () => app.useFilter(filters.find(({ name }) => name === choice.value)),
    });
    bind(app, "click", {
      pause: () => (app.running ? app.pause() : app.resume()),
      record: () => (app.recorder ? app.pause() : app.record()),
      edit: () => Object.assign(app, { editing: !app.editing }),
      replay: () => (app.player.position === null ? app.replay() : app.player.stop()),
      headphones: () => {
        app.useHeadphones(!app.monitor);
        if (app.monitor)
          notify("Wear headphones, and start quietly. A loudspeaker would feed back.");
      },
      slow: () => {
        const slow = button("slow").ariaPressed !== "true";
        button("slow").ariaPressed = String(slow);
        app.player.setSpeed(slow ? 0.5 : 1);
      },
      "zoom-in": () => this.#zoom(1 / ZOOM_STEP),
      "zoom-out": () => this.#zoom(ZOOM_STEP),
      table: () => app.session && showTables(app.session, Boolean(app.recording)),
      "previous-recording": () => this.#step(-1),
      "next-recording": () => this.#step(1),
    });
  }

  show() {
    this.#showButtons();
    this.#showStatus();
    const { listed } = this.#app;
    const place = this.#place;
    element("stepper").hidden = place < 0 || listed.length < 2;
    setText("place", `${place + 1} of ${listed.length}`);
    button("previous-recording").disabled = place <= 0;
    button("next-recording").disabled = place === listed.length - 1;
  }

  #showButtons() {
    const { live, recording, recorder, examination, running, capturing } = this.#app;
    const { editing, player, monitor } = this.#app;
    const open = live?.closed === false;
    const playing = player.position !== null;
    Object.assign(button("pause"), { hidden: !open, disabled: Boolean(recorder) });
    button("pause").classList.toggle("other", !running);
    setText("pause-text", running ? "Pause" : "Listen");
    Object.assign(button("record"), { hidden: !open || examination, disabled: !live?.hasSound });
    button("record").classList.toggle("other", Boolean(recorder));
    setText("record-text", recorder ? `Stop ${clock(recorder.length)}` : "Record");
    Object.assign(button("edit"), { hidden: !recording, ariaPressed: String(editing) });
    button("replay").disabled = capturing || !(recording || live?.hasSound);
    button("replay").classList.toggle("other", playing);
    setText("replay-text", playing ? "Stop" : "Replay");
    button("slow").hidden = running;
    button("headphones").hidden = !running || !live?.hasSound;
    button("headphones").ariaPressed = String(Boolean(monitor));
  }

  #showStatus() {
    const { live, running } = this.#app;
    element("state").dataset.state = this.#state;
    setText("state", this.#state);
    element("level").hidden = !running || !live?.hasSound;
    element("level").style.setProperty("--level", String(live?.level ?? 0));
    setText("hint", this.#hint);
  }

  get #state() {
    const { live, library, recording, running, capturing } = this.#app;
    if (recording) {
      const isExample = recording.entry.source === "synthetic";
      return library.stateOf(recording.entry) ?? (isExample ? "example" : "not kept");
    }
    if (capturing) return "recording";
    if (running) return "live";
    return live?.closed ? "stopped" : "paused";
  }

  get #hint() {
    const { editing, capturing, running } = this.#app;
    if (editing) return "Drag a mark or its ends. Drag in an empty lane to add one.";
    if (capturing) return "Hold the chest piece still.";
    if (running) return "Drag the spectrogram to look back.";
    return "Drag across the waveform to choose what to replay.";
  }

  /** Of the open recording in the library, or -1. */
  get #place() {
    const { listed, recording } = this.#app;
    return recording ? listed.indexOf(recording.entry) : -1;
  }

  /** @param {1 | -1} direction */
  async #step(direction) {
    const next = this.#app.listed[this.#place + direction];
    if (next) await this.#app.open(next);
  }

  /** @param {number} factor */
  #zoom(factor) {
    const { view, marks, running } = this.#app;
    const { start, end } = marks?.selected ?? view.selection ?? view;
    view.zoom(factor, running ? view.end : (start + end) / 2);
  }
}
