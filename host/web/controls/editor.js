/** The panel for checking and correcting marks. */

import { button, element, option, setChildren, setText, setValue, typed } from "../dom.js";
import { counted, RATE, threeDecimals } from "../units.js";
import { bind } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Marks } from "../labels/marks.js" */

const NEW_MARK = RATE / 10;

export class Editor {
  #app;
  #kind = typed("mark-kind", HTMLSelectElement);
  #start = typed("mark-start", HTMLInputElement);
  #end = typed("mark-end", HTMLInputElement);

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
      "mark-confirm": withMarks((marks) => marks.confirm()),
      "mark-confirm-all": withMarks((marks) => marks.confirmAll()),
      "mark-add": withMarks((marks) => this.#add(marks)),
      "mark-delete": withMarks((marks) => marks.remove()),
      "mark-clear": withMarks((marks) => marks.clearLane(this.#kind.value)),
      "mark-undo": withMarks((marks) => marks.undo()),
    });
    const retime = withMarks((marks) => this.#retime(marks));
    bind(app, "change", {
      "mark-start": retime,
      "mark-end": retime,
      "mark-kind": withMarks((marks) => marks.rename(this.#kind.value)),
    });
  }

  show() {
    const { marks, screen } = this.#app;
    element("editor").hidden = !marks;
    document.body.classList.toggle("editing", Boolean(marks) && screen === "stage");
    if (!marks) return;
    const { selected, unchecked, all } = marks;
    setChildren(this.#kind, marks.names, option);
    if (selected) this.#kind.value = selected.name;
    for (const edge of /** @type {const} */ (["start", "end"])) {
      const field = edge === "start" ? this.#start : this.#end;
      field.disabled = !selected;
      setValue(field, selected ? threeDecimals(selected[edge] / RATE) : "");
    }
    button("mark-confirm").disabled = !selected || selected.checked;
    button("mark-confirm-all").disabled = !unchecked.length;
    button("mark-delete").disabled = !selected;
    button("mark-clear").disabled = !all.some(({ name }) => name === this.#kind.value);
    setText("mark-clear", `Clear ${this.#kind.value}`);
    button("mark-undo").disabled = !marks.canUndo;
    const checked = all.length ? `${counted(all.length, "mark")} checked` : "No marks";
    const left = `${unchecked.length} of ${all.length} model-labelled (dashed)`;
    setText("checked", unchecked.length ? left : checked);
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
}
