/** The example sounds on the first screen. */

import { element } from "../dom.js";
import { unpackSound } from "../packing.js";
import { actionButton } from "./actions.js";

/** @import { App } from "../app.js" */
/** @import { Organ } from "../examination/sites.js" */

/**
 * @param {App} app
 * @param {{name: string, organ: Organ, sound: string}[]} examples
 */
export function offerExamples(app, examples) {
  element("examples").hidden = !examples.length;
  for (const example of examples) {
    const open = async () => app.openExample(example, await unpackSound(example.sound));
    element("examples").append(actionButton(app, open, example.name));
  }
}
