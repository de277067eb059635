/** The panel for correcting marks, and for saving a recording with them. */

import { button, element, make, setChildren, setText, typed } from "../dom.js";
import { writeTrack } from "../labels/track.js";
import { notify, Problem } from "../notice.js";
import { writeWav } from "../sound/wav.js";
import { RATE, threeDecimals } from "../units.js";
import { bind } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Marks } from "../labels/marks.js" */
/** @import { Recording } from "../sessions/recording.js" */

const NEW_MARK = RATE / 10;
const DOWNLOAD_TIME = 60000; // milliseconds for which a file's address stays good

/**
 * @param {Blob} blob
 * @param {string} name
 */
function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(make("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
}

export class Editor {
  #app;
  #kind = typed("mark-kind", HTMLSelectElement);
  #start = typed("mark-start", HTMLInputElement);
  #end = typed("mark-end", HTMLInputElement);
  #label = typed("take-class", HTMLInputElement);
  #name = typed("take-name", HTMLInputElement);
  /** @type {Recording | null} The one that the name was filled in for. */
  #named = null;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    const withMarks = (/** @type {(marks: Marks) => void} */ change) => () => {
      if (app.marks) change(app.marks);
      if (app.marks?.selected) app.view.reveal(app.marks.selected);
    };
    bind(app, "click", {
      "mark-previous": withMarks((marks) => marks.step(-1, app.view.start)),
      "mark-next": withMarks((marks) => marks.step(1, app.view.start)),
      "mark-add": withMarks((marks) => this.#add(marks)),
      "mark-delete": withMarks((marks) => marks.remove()),
      "mark-undo": withMarks((marks) => marks.undo()),
      save: () => this.#save(),
    });
    const retime = withMarks((marks) => this.#retime(marks));
    bind(app, "change", {
      "mark-start": retime,
      "mark-end": retime,
      "mark-kind": withMarks((marks) => {
        if (!marks.selected) return;
        marks.remember();
        marks.selected.name = this.#kind.value;
      }),
    });
    bind(app, "input", {
      "take-class": () =>
        Object.assign(app.marks ?? {}, { label: this.#label.value, unsaved: true }),
    });
  }

  show() {
    const { marks, recording } = this.#app;
    element("editor").hidden = !marks;
    document.body.classList.toggle("editing", Boolean(marks));
    if (!marks || !recording) return;
    const { selected } = marks;
    const option = (/** @type {string} */ name) => new Option(name, name);
    setChildren(this.#kind, marks.names, option);
    setChildren(element("classes"), recording.about.labels, option);
    if (selected) this.#kind.value = selected.name;
    for (const edge of /** @type {const} */ (["start", "end"])) {
      const field = edge === "start" ? this.#start : this.#end;
      field.disabled = !selected;
      if (field !== document.activeElement) {
        field.value = selected ? threeDecimals(selected[edge] / RATE) : "";
      }
    }
    button("mark-delete").disabled = !selected;
    button("mark-undo").disabled = !marks.canUndo;
    if (this.#label.value !== marks.label) this.#label.value = marks.label;
    if (this.#named !== recording) this.#name.value = recording.title.replace(/\.\w+$/, "");
    this.#named = recording;
    setText("save-text", recording.unsaved || !marks.label ? "Save" : "Saved");
  }

  /** Over the selection, or else in the middle of the view. @param {Marks} marks */
  #add(marks) {
    const { view } = this.#app;
    const middle = view.start + view.span / 2;
    const stretch = view.selection ?? { start: middle, end: middle + NEW_MARK };
    marks.add({ ...stretch, name: this.#kind.value });
    view.selection = null;
  }

  /** @param {Marks} marks */
  #retime(marks) {
    const [start, end] = [this.#start.valueAsNumber, this.#end.valueAsNumber];
    if (Number.isNaN(start + end)) return;
    marks.remember();
    marks.place(start * RATE, end * RATE);
  }

  #save() {
    const { marks, recording } = this.#app;
    if (!marks || !recording) return;
    if (!marks.label.trim()) {
      this.#label.focus();
      throw new Problem("Give the recording its class first, such as normal. Training needs it.");
    }
    const name = this.#name.value.trim().replace(/\.(wav|txt)$/i, "") || "take";
    download(writeWav(recording.samples), `${name}.wav`);
    download(writeTrack(marks, recording.tape.end), `${name}.txt`);
    marks.unsaved = false;
    recording.onDisk = true;
    const finding = marks.all.find(
      ({ name }) => name !== "normal" && recording.about.labels.includes(name),
    );
    if (finding && marks.label.trim() === "normal") {
      notify(`Saved as normal, but with a mark of ${finding.name}. Training would learn both.`);
    }
  }
}
