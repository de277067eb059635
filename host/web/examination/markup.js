/** HTML and SVG as text. Nothing in this folder uses the DOM, since `stetho examine` runs it too. */

class Markup {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  toString() {
    return this.text;
  }
}

/** Text that is markup already. @param {string} text */
export const verbatim = (text) => new Markup(text);

/**
 * A template tag that escapes its values. Lists are joined, and null and false leave nothing.
 * @param {TemplateStringsArray} parts
 * @param {unknown[]} values
 */
export function markup(parts, ...values) {
  return new Markup(parts.map((part, index) => part + escaped(values[index])).join(""));
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function escaped(value) {
  if (value instanceof Markup) return value.text;
  if (Array.isArray(value)) return value.map(escaped).join("");
  if (value === null || value === undefined || value === false) return "";
  return String(value).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
