/** The choice of model and source, from the header, the first screen or a dropped file. */

import { button, element, make, setChildren, setText, typed } from "../dom.js";
import { BoardSession } from "../sessions/board_session.js";
import { MicrophoneSession } from "../sessions/microphone_session.js";
import { Microphone } from "../sources/microphone.js";
import { bind, perform } from "./actions.js";

/** @import { App } from "../app.js" */

export class Header {
  #app;
  #devices = typed("devices", HTMLSelectElement);

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    const picker = typed("picker", HTMLInputElement);
    const microphone = () => (this.#isOpen(MicrophoneSession) ? app.stop() : this.#listen());
    const board = () => (this.#isOpen(BoardSession) ? app.stop() : app.useBoard());
    const file = () => picker.click();
    bind(app, "click", { microphone, file, board });
    bind(app, "click", {
      "first-microphone": microphone,
      "first-file": file,
      "first-board": board,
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
    const { session, board, live } = app;
    const names = board ? (board.hello?.models ?? []) : app.models.map(({ about }) => about.name);
    setChildren(element("models"), names, (name) => {
      const choice = make("button", name);
      choice.onclick = () => perform(app, () => app.chooseModel(name));
      return choice;
    });
    for (const choice of element("models").querySelectorAll("button")) {
      choice.ariaPressed = String(choice.textContent === (session ?? app.model).about.name);
      choice.disabled = Boolean(board && (live?.closed || app.taking));
    }
    button("microphone").ariaPressed = String(this.#isOpen(MicrophoneSession));
    button("board").ariaPressed = String(this.#isOpen(BoardSession));
    element("welcome").hidden = Boolean(session);
    element("stage").hidden = !session;

    const choosing = session instanceof MicrophoneSession && this.#devices.length > 1;
    this.#devices.hidden = !choosing;
    if (choosing) this.#devices.value = session.microphone.deviceId ?? "";
    setText("title", choosing ? "" : (session?.title ?? ""));
  }

  /** @param {typeof MicrophoneSession | typeof BoardSession} kind */
  #isOpen(kind) {
    return this.#app.live instanceof kind && !this.#app.live.closed;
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
      const files = [...(event.dataTransfer?.files ?? [])];
      perform(this.#app, () => this.#app.useFiles(files));
    });
  }
}
