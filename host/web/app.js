/** The page's state, and all that the user can do to it. */

import { Marks } from "./labels/marks.js";
import { readTrack } from "./labels/track.js";
import { notify, Problem, whileSaying } from "./notice.js";
import { BoardSession } from "./sessions/board_session.js";
import { MicrophoneSession } from "./sessions/microphone_session.js";
import { Recording } from "./sessions/recording.js";
import { Tape } from "./sound/tape.js";
import { Board } from "./sources/board.js";
import { readSound } from "./sources/file.js";
import { Microphone } from "./sources/microphone.js";
import { MIN_SAMPLES, RATE } from "./units.js";
import { Viewport } from "./views/viewport.js";

/** @import { Model } from "./model/model.js" */
/** @import { Filter, Player } from "./sound/player.js" */

const LONGEST_TAKE = 120 * RATE;
const SLOW_FILE = 2e6; // bytes

/** Such as take-20250131-142530. */
function takeName() {
  const now = new Date();
  const local = new Date(now.getTime() - 60000 * now.getTimezoneOffset()).toISOString();
  return `take-${local.slice(0, 19).replace(/[-:]/g, "").replace("T", "-")}`;
}

export class App {
  /** @type {MicrophoneSession | BoardSession | null} It waits, paused, behind a take. */
  live = null;
  /** @type {Recording | null} */
  recording = null;
  view = new Viewport(new Tape(1), RATE, false);
  editing = false;
  /** @type {Filter | undefined} */
  filter;
  onChange = () => {};

  /**
   * @param {Model[]} models
   * @param {Player} player
   */
  constructor(models, player) {
    this.models = models;
    this.model = models[0];
    this.player = player;
  }

  get session() {
    return this.recording ?? this.live;
  }

  get running() {
    return this.live?.paused === false;
  }

  get taking() {
    return typeof this.live?.takeStart === "number";
  }

  get unsaved() {
    return this.taking || Boolean(this.recording?.unsaved);
  }

  /** Those that are being corrected. */
  get marks() {
    return (this.editing && this.recording?.marks) || null;
  }

  /** The board, while it is what judges the sound. */
  get board() {
    return this.session instanceof BoardSession ? this.session.board : null;
  }

  // ---- Sources ----

  /** @param {string} [deviceId] */
  async useMicrophone(deviceId) {
    if (!this.#mayLeave()) return;
    const microphone = await Microphone.open(deviceId);
    this.#useLive(new MicrophoneSession(microphone, this.model));
  }

  async useBoard() {
    if (!this.#mayLeave()) return;
    const board = await Board.open();
    if (board) this.#useLive(new BoardSession(board));
  }

  /** A sound file, a label track for the open recording, or one of each. @param {File[]} files */
  async useFiles(files) {
    const track = files.find(({ name }) => /\.txt$/i.test(name));
    const sounds = files.filter((file) => file !== track);
    if (sounds.length > 1) throw new Problem("Open one recording at a time.");
    if (sounds.length) {
      const [sound] = sounds;
      const open = async () => new Recording(sound.name, await readSound(sound), this.model);
      const recording = await (sound.size > SLOW_FILE ? whileSaying("Opening…", open) : open());
      if (!this.#mayLeave()) return;
      this.#useLive(null);
      this.#show(recording);
    }
    const { recording } = this;
    if (!track) return;
    if (!recording) throw new Problem(`${track.name} has no sound. Open it with its recording.`);
    const marks = await readTrack(track, this.#markNames, recording.tape.end);
    if (!this.#mayDropMarks()) return;
    recording.marks = marks;
    this.editing = true;
  }

  /** Lets go of the microphone or the board. What was heard stays on the screen. */
  stop() {
    this.pause();
    this.live?.close();
  }

  /** @param {string} name */
  chooseModel(name) {
    const { session } = this;
    if (session instanceof BoardSession) return session.board.choose(name);
    const model = this.models.find(({ about }) => about.name === name);
    if (!model || model === this.model || !this.#mayDropMarks()) return;
    this.model = model;
    session?.use(model);
    if (this.recording) this.recording.marks = null;
    this.edit(this.editing);
  }

  // ---- Looking and listening ----

  /** A take ends with it. */
  pause() {
    const { live } = this;
    if (!live || live.paused) return;
    live.pause();
    this.view.scrollTo(live.tape.end);
    const start = live.takeStart;
    live.takeStart = null;
    if (start !== null) this.#keepTake(live, start);
  }

  resume() {
    const { live } = this;
    if (!live?.paused || live.closed || !this.#mayLeave()) return;
    if (this.recording) this.#show(null);
    if (live instanceof MicrophoneSession && live.about !== this.model.about) live.use(this.model);
    this.player.stop();
    this.view.selection = null;
    this.view.scrollTo(live.tape.end);
    live.resume();
  }

  /** Live sound pauses, or it would carry the view away. @param {number} end */
  scrollTo(end) {
    if (this.taking || (this.running && end >= this.view.end)) return;
    this.pause();
    this.view.scrollTo(end);
  }

  /** The selection, or else what is in view. */
  async replay() {
    if (this.taking) return;
    this.pause();
    const stretch = this.marks?.selected ?? this.view.selection ?? this.view;
    if (this.session) await this.player.play(this.session.tape, stretch, this.filter);
  }

  // ---- Takes ----

  record() {
    const { live } = this;
    if (!live?.hasSound || live.closed) return;
    this.resume();
    if (!live.paused) live.takeStart = live.tape.end;
  }

  /** @param {boolean} editing */
  edit(editing) {
    const { recording } = this;
    this.editing = editing && Boolean(recording);
    if (!editing || !recording) return;
    recording.marks ??= new Marks(recording.findings.events, this.#markNames, recording.tape.end);
  }

  /** A window model finds no events, so its classes are what can be marked. */
  get #markNames() {
    const { events, labels } = this.model.about;
    return events.length ? events : labels;
  }

  /**
   * @param {MicrophoneSession | BoardSession} live
   * @param {number} start
   */
  #keepTake(live, start) {
    const samples = live.tape.slice(start, live.tape.end);
    if (samples.length < MIN_SAMPLES) return notify("That take was too short to keep.");
    this.model = this.models.find(({ about }) => about.name === live.about.name) ?? this.model;
    this.#show(Object.assign(new Recording(takeName(), samples, this.model), { onDisk: false }));
    this.edit(true);
    if (live.breaks.some((at) => at > start)) {
      notify("Some sound was lost during this take. It is better recorded again.");
    }
  }

  /** @param {MicrophoneSession | BoardSession | null} live */
  #useLive(live) {
    this.live?.close();
    this.live = live;
    if (!live) return;
    live.onChange = () => {
      if (live.tape.end - (live.takeStart ?? Infinity) >= LONGEST_TAKE) this.pause();
      this.onChange();
    };
    live.onLost = (why) => {
      this.stop();
      if (!live.tape.end && !this.recording) this.live = null;
      notify(why);
      this.onChange();
    };
    this.#show(null);
  }

  /** @param {Recording | null} recording Null for the live sound. */
  #show(recording) {
    this.player.stop();
    this.recording = recording;
    this.editing = false;
    const seconds = (this.model.about.heart ? 1 : 1.5) * (innerWidth < 640 ? 3 : 6);
    const tape = this.session?.tape;
    if (tape) this.view = new Viewport(tape, seconds * RATE, !recording);
  }

  #mayLeave() {
    return !this.unsaved || confirm("Your take or its marks are not saved. Discard them?");
  }

  #mayDropMarks() {
    return !this.recording?.marks?.unsaved || confirm("Your marks are not saved. Discard them?");
  }
}
