/** The page's state, and all that the user can do to it. */

import { Examination } from "./guide/examination.js";
import { newEntry } from "./library/entry.js";
import { addFiles } from "./library/opening.js";
import { Results } from "./library/results.js";
import { notify, Problem, whileSaying } from "./notice.js";
import { BoardSession } from "./sessions/board_session.js";
import { MicrophoneSession } from "./sessions/microphone_session.js";
import { Recorder } from "./sessions/recorder.js";
import { Recording } from "./sessions/recording.js";
import { Monitor } from "./sound/monitor.js";
import { Tape } from "./sound/tape.js";
import { Board } from "./sources/board.js";
import { Microphone } from "./sources/microphone.js";
import { counted, RATE } from "./units.js";
import { Viewport } from "./views/viewport.js";

/** @import { Organ } from "./examination/sites.js" */
/** @import { Entry } from "./library/entry.js" */
/** @import { Library } from "./library/library.js" */
/** @import { Model } from "./model/model.js" */
/** @import { Filter } from "./sound/filter.js" */
/** @import { Player } from "./sound/player.js" */

const SLOW_FILES = 2e6; // bytes
const FAULTS_NAMED = 3;

export class App {
  /** @type {"welcome" | "stage" | "library"} */
  screen = "welcome";
  /** @type {MicrophoneSession | BoardSession | null} It waits, paused, behind a recording. */
  live = null;
  /** @type {Recording | null} */
  recording = null;
  /** @type {Recorder | null} While Record is on. */
  recorder = null;
  /** @type {Examination | null} */
  examination = null;
  /** @type {Monitor | null} While the headphones are on. */
  monitor = null;
  view = new Viewport(new Tape(1), RATE, false);
  editing = false;
  /** @type {Filter | undefined} */
  filter;
  patient = ""; // the last that was named, whom the next recording is probably of
  onChange = () => {};

  /**
   * @param {Model[]} models
   * @param {Library} library
   * @param {Player} player
   */
  constructor(models, library, player) {
    this.models = models;
    this.model = models[0];
    this.library = library;
    this.results = new Results(library);
    this.player = player;
    library.onChange = () => this.onChange();
  }

  get session() {
    return this.recording ?? this.live;
  }

  get running() {
    return this.live?.paused === false;
  }

  /** Whether live sound is being recorded, which a pause would end. */
  get capturing() {
    return Boolean(this.recorder) || this.examination?.step === "recording";
  }

  /** Those that are being corrected. */
  get marks() {
    return (this.editing && this.recording?.marks) || null;
  }

  /** The board, while it is what judges the sound. */
  get board() {
    return this.screen === "stage" && this.session instanceof BoardSession
      ? this.session.board
      : null;
  }

  /** The library without the other organ's recordings: they are another data set. */
  get listed() {
    return this.library.entries.filter(({ organ }) => this.model.suits(organ));
  }

  /** @param {"welcome" | "library"} screen */
  goTo(screen) {
    this.pause();
    this.player.stop();
    this.examination = null;
    this.screen = screen;
  }

  /** @param {string} name */
  chooseModel(name) {
    if (this.board) return this.board.choose(name);
    const model = this.models.find(({ about }) => about.name === name);
    if (!model || model === this.model) return;
    this.model = model;
    if (!(this.session instanceof BoardSession)) this.session?.use(model);
  }

  // ---- Live sound ----

  /** @param {string} [deviceId] */
  async useMicrophone(deviceId) {
    const microphone = await Microphone.open(deviceId);
    this.#useLive(new MicrophoneSession(microphone, this.model));
  }

  async useBoard() {
    const board = await Board.open();
    if (board) this.#useLive(new BoardSession(board));
  }

  /** Lets go of the microphone or the board. What was heard stays on the screen. */
  stop() {
    this.pause();
    this.useHeadphones(false);
    this.live?.close();
  }

  /** A recording ends with it. */
  pause() {
    const { live, recorder } = this;
    if (!live || live.paused) return;
    live.pause();
    this.view.scrollTo(live.tape.end);
    if (this.examination?.step === "recording") this.examination.wait();
    this.recorder = null;
    if (recorder) this.#showRecorded(recorder, live.about.name);
  }

  resume() {
    const { live } = this;
    if (!live?.paused || live.closed) return;
    if (this.recording || this.screen !== "stage") this.#show(null);
    if (live instanceof MicrophoneSession && live.about !== this.model.about) live.use(this.model);
    this.player.stop();
    this.view.selection = null;
    this.view.scrollTo(live.tape.end);
    live.resume();
  }

  record() {
    const { live, library, patient } = this;
    if (!live?.hasSound || live.closed) return;
    this.resume();
    this.model = this.#modelNamed(live.about.name);
    this.recorder = new Recorder(live, library, { patient, organ: this.model.about.organ });
  }

  /**
   * With the board or microphone that is open, or else with the microphone.
   * @param {string} patient
   * @param {Organ} organ
   * @param {Model} model
   */
  async examine(patient, organ, model) {
    this.pause();
    this.model = model;
    if (this.live?.closed !== false) await this.useMicrophone();
    this.resume();
    const { board } = this;
    if (board?.hello?.models.includes(model.about.name)) board.choose(model.about.name);
    this.patient = patient;
    this.examination = new Examination(patient, organ, this.library);
    return this.examination;
  }

  // ---- Recordings ----

  /** One recording opens, and several are shown in the library. @param {File[]} files */
  async useFiles(files) {
    if (!files.length) return;
    const shown = this.screen === "stage" ? this.recording?.entry : undefined;
    const add = () => addFiles(this.library, files, shown);
    const slow = files.reduce((sum, { size }) => sum + size, 0) > SLOW_FILES;
    const { opened, known, faults } = await (slow ? whileSaying("Opening…", add) : add());
    if (opened.length === 1) {
      this.stop();
      await this.open(opened[0]);
      this.editing = opened[0].corrected;
    } else if (opened.length) {
      this.stop();
      this.goTo("library");
      this.#suit(opened[0].organ);
      if (known) notify(`The library had ${known} of these already.`);
    }
    if (!faults.length) return;
    const others = faults.length - FAULTS_NAMED;
    const more = others > 0 ? [`${counted(others, "more file")} did not open.`] : [];
    throw new Problem([...faults.slice(0, FAULTS_NAMED), ...more].join(" "));
  }

  /** @param {Entry} entry */
  async open(entry) {
    const samples = await this.library.samples(entry);
    const labelling = this.screen === "stage" && this.editing;
    this.pause();
    this.#suit(entry.organ);
    this.#show(new Recording(entry, samples, this.model, this.library));
    this.editing = labelling;
  }

  /**
   * It joins the library only if it is labelled.
   * @param {{name: string, organ: Organ}} example
   * @param {Int16Array<ArrayBuffer>} samples
   */
  openExample({ name, organ }, samples) {
    const entry = newEntry(samples, { name: `${name} (synthetic)`, source: "synthetic", organ });
    this.#suit(organ);
    this.#show(new Recording(entry, samples, this.model, this.library));
  }

  /** @param {Entry[]} entries */
  async remove(entries) {
    await this.library.remove(entries);
    if (this.recording && entries.includes(this.recording.entry)) this.recording = null;
  }

  // ---- Looking and listening ----

  /** Live sound pauses, or it would carry the view away. @param {number} end */
  scrollTo(end) {
    if (this.capturing || (this.running && end >= this.view.end)) return;
    this.pause();
    this.view.scrollTo(end);
  }

  /** The selection, or else what is in view. */
  async replay() {
    if (this.capturing) return;
    this.pause();
    const stretch = this.marks?.selected ?? this.view.selection ?? this.view;
    if (this.session) await this.player.play(this.session.tape, stretch, this.filter);
  }

  /** @param {boolean} on */
  useHeadphones(on) {
    this.monitor?.close();
    this.monitor = on ? new Monitor() : null;
    this.monitor?.setFilter(this.filter);
  }

  /** @param {Filter | undefined} filter */
  async useFilter(filter) {
    this.filter = filter;
    this.monitor?.setFilter(filter);
    if (this.player.position !== null) await this.replay();
  }

  /** @param {string} name */
  #modelNamed(name) {
    return this.models.find(({ about }) => about.name === name) ?? this.model;
  }

  /** Changes to a model of that organ, if this one is not. @param {Organ | null} organ */
  #suit(organ) {
    this.model = [this.model, ...this.models].find((model) => model.suits(organ)) ?? this.model;
  }

  /**
   * @param {Recorder} recorder
   * @param {string} model The name of the one that it was recorded with.
   */
  #showRecorded(recorder, model) {
    const recorded = recorder.keep();
    if (!recorded) return notify("That recording was too short to keep.");
    this.model = this.#modelNamed(model);
    this.#show(new Recording(recorded.entry, recorded.samples, this.model, this.library));
    this.editing = true;
    if (recorder.broken)
      notify("Some sound was lost from this recording. It is better made again.");
  }

  /** @param {MicrophoneSession | BoardSession} live */
  #useLive(live) {
    this.stop();
    this.live = live;
    live.onSound = (samples) => this.monitor?.play(samples);
    live.onChange = () => {
      this.examination?.follow(live);
      this.recorder?.follow();
      if (this.recorder?.full) this.pause();
      this.onChange();
    };
    live.onLost = (why) => {
      this.stop();
      if (!live.tape.end && !this.recording && this.screen === "stage") this.goTo("welcome");
      notify(why);
      this.onChange();
    };
    this.#show(null);
  }

  /** @param {Recording | null} recording Null for the live sound. */
  #show(recording) {
    this.player.stop();
    this.screen = "stage";
    this.recording = recording;
    this.editing = false;
    if (recording) this.examination = null;
    const seconds = (this.model.about.heart ? 1 : 1.5) * (innerWidth < 640 ? 3 : 6);
    const tape = this.session?.tape;
    if (tape) this.view = new Viewport(tape, seconds * RATE, !recording);
  }
}
