/** The microphone at 8 kHz, without the processing that browsers apply for speech. */

import { element } from "../dom.js";
import { notify, Problem } from "../notice.js";
import { toSample } from "../sound/conversion.js";
import { Resampler } from "../sound/resampler.js";
import { FULL_SCALE } from "../units.js";

// Left on, these take a heart for background noise, and remove it.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

const INTERRUPTED =
  "The microphone was interrupted, as by a call or a locked screen. " +
  "Press Microphone to listen again.";
const START_TIME = 5000; // milliseconds
const STALL_CHECK = 2000; // milliseconds for which the sound's clock may stand still

const REFUSALS = new Map([
  [
    "NotAllowedError",
    "The microphone was refused. Allow it with the icon beside the address, and in the " +
      "computer's privacy settings, then try again. A file needs no permission.",
  ],
  ["NotFoundError", "No microphone was found. Plug one in and try again, or open a file."],
  ["NotReadableError", "The microphone is busy. Close other programs that use it, and try again."],
]);

export class Microphone {
  /** @type {(samples: Int16Array) => void} */
  onSound = () => {};
  /** @type {(why: string) => void} */
  onLost = () => {};
  #track;
  #context;
  #watchdog = 0;
  /** @type {Promise<WakeLockSentinel | undefined> | undefined} */
  #wakeLock;

  /** @param {string} [deviceId] */
  static async open(deviceId) {
    if (!isSecureContext) {
      throw new Problem(
        "Browsers give the microphone only to pages from https, localhost or a file. " +
          "Open the page in one of those ways, or open a recording.",
      );
    }
    if (!navigator.mediaDevices?.getUserMedia || !globalThis.AudioWorkletNode) {
      throw new Problem("This browser cannot record. Use a recent one, or open a file.");
    }
    const audio = { ...UNPROCESSED, ...(deviceId && { deviceId: { exact: deviceId } }) };
    const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
      throw new Problem(REFUSALS.get(error.name) ?? `The microphone did not open: ${error}`);
    });
    const microphone = new Microphone(stream.getAudioTracks()[0]);
    await microphone.#capture(stream).catch((error) => {
      microphone.close();
      throw error;
    });
    return microphone;
  }

  /** The computer's microphones. Their names are known only once one has been allowed. */
  static async all() {
    const devices = await navigator.mediaDevices.enumerateDevices();
    return devices.filter((device) => device.kind === "audioinput");
  }

  /** @param {MediaStreamTrack} track */
  constructor(track) {
    this.#track = track;
    this.#context = new AudioContext();
    const settings = track.getSettings();
    this.name = track.label || "Microphone";
    this.deviceId = settings.deviceId;
    track.onended = () => this.onLost("The microphone was unplugged, or taken away.");
    if (settings.echoCancellation || settings.noiseSuppression || settings.autoGainControl) {
      notify("This browser keeps filtering the microphone for speech, which removes chest sounds.");
    }
  }

  close() {
    this.onSound = () => {};
    this.onLost = () => {};
    clearTimeout(this.#watchdog);
    this.#wakeLock?.then((lock) => lock?.release());
    this.#track.stop();
    this.#context.close();
  }

  /**
   * For a call or a locked screen, iOS mutes the track or stops the context, and may never start
   * them again. Sound that does come back must not be joined to what came before.
   */
  #watchForInterruptions() {
    const context = this.#context;
    const interrupted = () => this.onLost(INTERRUPTED);
    this.#track.onmute = interrupted;
    context.onstatechange = () => context.state === "running" || interrupted();
    const watchClock = (/** @type {number} */ before) => {
      if (context.currentTime === before) return interrupted();
      this.#watchdog = setTimeout(watchClock, STALL_CHECK, context.currentTime);
    };
    watchClock(-1);
    this.#wakeLock = navigator.wakeLock?.request("screen").catch(() => undefined);
  }

  /** @param {MediaStream} stream */
  async #capture(stream) {
    const context = this.#context;
    // A page that was opened as a file may load a worklet from a data URL, and from no other.
    const source = encodeURIComponent(element("worklet").textContent);
    await context.audioWorklet.addModule(`data:text/javascript,${source}`);
    const mono = { numberOfOutputs: 0, channelCount: 1 };
    const node = new AudioWorkletNode(context, "capture", {
      ...mono,
      channelCountMode: "explicit",
    });
    const resampler = new Resampler(context.sampleRate);
    node.port.onmessage = ({ data }) => {
      this.onSound(
        new Int16Array(resampler.push(data).map((value) => toSample(value * FULL_SCALE))),
      );
    };
    context.createMediaStreamSource(stream).connect(node);
    // Firefox never answers if the computer has nothing to play sound on.
    await Promise.race([context.resume(), new Promise((done) => setTimeout(done, START_TIME))]);
    if (context.state !== "running") {
      throw new Problem("The browser's sound did not start. Plug in headphones, and try again.");
    }
    this.#watchForInterruptions();
  }
}
