/** A flashed board on Web Serial. It never interrupts the firmware, and sends only its letters. */

import { Problem } from "../notice.js";
import { RATE } from "../units.js";
import { LineParser, PROMPT } from "./lines.js";

/** @import { Hello, Message } from "./lines.js" */

// The line's end tells the board that a letter is no echo of its own output.
const [SAY_HELLO, START_AUDIO, STOP_AUDIO, NEXT_MODEL] = ["?\n", "s\n", "x\n", "n\n"];
const [ENTER, SOFT_RESET] = ["\r", "\x04"];

// In seconds, as in live/board.py.
const FIRST_PATIENCE = 10; // for a first sign of the firmware
const WORK_PATIENCE = 30; // for a restart or a result, beside the time for its window
const SLOWEST = 8; // times real time, to hear a window and classify it

export class Board {
  /** @type {(message: Message) => void} */
  onMessage = () => {};
  /** @type {(why: string) => void} */
  onLost = () => {};
  /** @type {Hello | null} */
  hello = null;
  #port;
  #writer;
  /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
  #reader;
  #reading;
  #parser = new LineParser();
  #timer = setInterval(() => this.#watch(), 1000);
  #patience = FIRST_PATIENCE; // seconds that are left
  #restarted = false;
  #closed = false;
  #wanted = ""; // the model to switch to

  /** Null if the user chose no port. */
  static async open() {
    if (!navigator.serial) {
      throw new Problem(
        "This browser cannot reach a board. Use Chrome or Edge on a computer, with the page " +
          "from https, localhost or a file.",
      );
    }
    const port = await navigator.serial.requestPort().catch((error) => {
      if (error.name === "NotFoundError") return null;
      throw new Problem("Serial ports were refused. Allow them in the site's settings.");
    });
    await port?.open({ baudRate: 115200, bufferSize: 1 << 18 }).catch(() => {
      throw new Problem(
        "The port did not open. Close other programs that use it, such as Thonny or stetho " +
          "listen. On Linux, you must be in the group dialout.",
      );
    });
    return port && new Board(port);
  }

  /** @param {SerialPort} port */
  constructor(port) {
    this.#port = port;
    this.#writer = port.writable?.getWriter();
    this.#reading = this.#read();
    this.#send(SAY_HELLO);
  }

  /** Switches to another of the models that were flashed. @param {string} model */
  choose(model) {
    if (!this.#wanted && model !== this.hello?.model) this.#send(NEXT_MODEL);
    if (this.#wanted || model !== this.hello?.model) this.#wanted = model;
  }

  async close() {
    if (this.#closed) return;
    this.#closed = true;
    clearInterval(this.#timer);
    const ignore = () => {}; // the board may be gone already
    await Promise.race([this.#send(STOP_AUDIO), new Promise((done) => setTimeout(done, 1000))]);
    await this.#writer?.abort().catch(ignore);
    this.#writer?.releaseLock();
    await this.#reader?.cancel().catch(ignore);
    await this.#reading;
    // If DTR fell first, an ESP board would take it for a reset.
    await this.#port.setSignals({ requestToSend: false }).catch(ignore);
    await this.#port.close().catch(ignore);
  }

  /** A failed write is left for the reader to report. @param {string} letters */
  async #send(letters) {
    await this.#writer?.write(new TextEncoder().encode(letters)).catch(() => {});
  }

  /** After an overrun or a framing error the port has a new stream; after unplugging, none. */
  async #read() {
    let why = "The board was lost. Check its cable, and connect again.";
    while (this.#port.readable && !this.#closed) {
      const reader = this.#port.readable.getReader();
      this.#reader = reader;
      try {
        for (let got = await reader.read(); !got.done; got = await reader.read()) {
          for (const message of this.#parser.feed(got.value)) this.#receive(message);
        }
        break;
      } catch (error) {
        if (error instanceof DOMException) continue;
        why = error instanceof Problem ? error.message : `${why} (${error})`;
        break;
      } finally {
        reader.releaseLock();
      }
    }
    if (!this.#closed) this.onLost(why);
  }

  /** @param {Message} message */
  #receive(message) {
    if (this.#closed) return;
    if (message.type === "hello") this.#greeted(message);
    this.#patience = WORK_PATIENCE + (SLOWEST * (this.hello?.window ?? 0)) / RATE;
    if ("model" in message && message.model !== this.hello?.model) this.#send(SAY_HELLO);
    else if (this.hello || message.type === "notice") this.onMessage(message);
  }

  /** @param {Hello} hello */
  #greeted(hello) {
    if (hello.rate !== RATE) throw new Problem(`The board samples at ${hello.rate} Hz, not 8000.`);
    const switched = hello.model !== this.hello?.model;
    this.hello = hello;
    if (hello.model === this.#wanted || !hello.models.includes(this.#wanted)) this.#wanted = "";
    this.#send(this.#wanted && switched ? NEXT_MODEL : START_AUDIO); // it may have started afresh
  }

  #watch() {
    const { unfinished } = this.#parser;
    const atPrompt = unfinished.startsWith(PROMPT);
    if (this.hello) {
      if (atPrompt) this.onLost("The board's firmware has stopped. Connect again to restart it.");
      else if (--this.#patience < 0) {
        this.onLost("The board has fallen silent. Unplug it, plug it in, and connect again.");
      }
    } else if (--this.#patience < 0) {
      this.onLost("No stethoscope firmware answers. Flash the board first: stetho flash lung");
    } else if (this.#restarted) {
      // It greets us when it is ready.
    } else if (unfinished === PROMPT) {
      [this.#restarted, this.#patience] = [true, WORK_PATIENCE];
      this.#send(SOFT_RESET);
    } else {
      this.#send(unfinished.endsWith("?") ? ENTER : SAY_HELLO); // the REPL echoes what we send
    }
  }
}
