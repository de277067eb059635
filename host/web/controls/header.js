/** The choice of screen, model and source, from the header, the first screen or a dropped file. */

import { button, element, setChildren, setText, typed } from "../dom.js";
import { BoardSession } from "../sessions/board_session.js";
import { MicrophoneSession } from "../sessions/microphone_session.js";
import { droppedFiles } from "../sources/drop.js";
import { Microphone } from "../sources/microphone.js";
import { actionButton, bind, perform } from "./actions.js";

/** @import { App } from "../app.js" */

export class Header {
  #app;
  #devices = typed("devices", HTMLSelectElement);

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    const picker = typed("picker", HTMLInputElement);
    const microphone = () => this.#toggle(MicrophoneSession, () => this.#listen());
    const board = () => this.#toggle(BoardSession, () => app.useBoard());
    const file = () => picker.click();
    bind(app, "click", {
      microphone,
      file,
      board,
      home: () => app.goTo("welcome"),
      "first-microphone": microphone,
      "first-file": file,
      "first-board": board,
      "library-add": file,
    });
    bind(app, "change", {
      devices: () => this.#listen(this.#devices.value),
      picker: () => {
        const files = [...(picker.files ?? [])];
        picker.value = ""; // so that the same file can be chosen again
        return app.useFiles(files);
      },
    });
    this.#acceptDrops();
  }

  show() {
    const app = this.#app;
    const { session, board, live, screen } = app;
    const shown = (board && session) || app.model;
    const names = board ? (board.hello?.models ?? []) : app.models.map(({ about }) => about.name);
    setChildren(element("models"), names, (name) =>
      actionButton(app, () => app.chooseModel(name), name),
    );
    for (const choice of element("models").querySelectorAll("button")) {
      choice.ariaPressed = String(choice.textContent === shown.about.name);
      choice.disabled = Boolean(app.examination || (board && (live?.closed || app.recorder)));
    }
    button("microphone").ariaPressed = String(this.#isOpen(MicrophoneSession));
    button("board").ariaPressed = String(this.#isOpen(BoardSession));
    if (element(screen).hidden) scrollTo(0, 0);
    for (const id of ["welcome", "stage", "library"]) element(id).hidden = screen !== id;

    const choosing = session instanceof MicrophoneSession && this.#devices.length > 1;
    this.#devices.hidden = !choosing;
    if (choosing) this.#devices.value = session.microphone.deviceId ?? "";
    setText("title", choosing ? "" : (app.recording?.entry.name ?? live?.title ?? ""));
  }

  /** @param {typeof MicrophoneSession | typeof BoardSession} kind */
  #isOpen(kind) {
    return this.#app.live instanceof kind && !this.#app.live.closed;
  }

  /**
   * A source that is open is let go of, or from another screen, returned to.
   * @param {typeof MicrophoneSession | typeof BoardSession} kind
   * @param {() => Promise<void>} open
   */
  #toggle(kind, open) {
    if (!this.#isOpen(kind)) return open();
    return this.#app.screen === "stage" ? this.#app.stop() : this.#app.resume();
  }

  /** @param {string} [deviceId] */
  async #listen(deviceId) {
    await this.#app.useMicrophone(deviceId);
    const devices = await Microphone.all();
    this.#devices.replaceChildren(...devices.map((one) => new Option(one.label, one.deviceId)));
  }

  #acceptDrops() {
    const { classList } = document.body;
    addEventListener("dragover", (event) => {
      event.preventDefault();
      classList.toggle("dropping", event.dataTransfer?.types.includes("Files"));
    });
    addEventListener("dragleave", () => classList.remove("dropping"));
    addEventListener("drop", (event) => {
      event.preventDefault();
      classList.remove("dropping");
      const files = event.dataTransfer ? droppedFiles(event.dataTransfer) : [];
      perform(this.#app, async () => this.#app.useFiles(await files));
    });
  }
}
