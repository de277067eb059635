/** The page's elements. Text goes in through `textContent` alone, so it never becomes markup. */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function typed(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

/** @type {(id: string) => HTMLElement} */
export const element = (id) => typed(id, HTMLElement);

/** @type {(id: string) => HTMLButtonElement} */
export const button = (id) => typed(id, HTMLButtonElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {...(Node | string)} children
 */
export function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** One of those in icons.svg. @param {string} name */
export function icon(name) {
  const svg = "http://www.w3.org/2000/svg";
  const [picture, use] = ["svg", "use"].map((tag) => document.createElementNS(svg, tag));
  use.setAttribute("href", `#${name}-icon`);
  picture.setAttribute("aria-hidden", "true");
  picture.append(use);
  return picture;
}

/**
 * Leaves it alone while the user types in it.
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {string} value
 */
export function setValue(field, value) {
  if (field !== document.activeElement && field.value !== value) field.value = value;
}

/** @type {(name: string) => HTMLOptionElement} */
export const option = (name) => new Option(name, name);

/**
 * Leaves equal text alone, or a screen reader would say it again.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  const target = element(id);
  if (target.textContent !== text) target.textContent = text;
}

/** @type {WeakMap<HTMLElement, string>} */
const listed = new WeakMap();

/**
 * Gives `parent` a child for each name. While the names stay, so do the children and their focus.
 * @param {HTMLElement} parent
 * @param {string[]} names
 * @param {(name: string) => HTMLElement} child
 */
export function setChildren(parent, names, child) {
  const key = JSON.stringify(names);
  if (listed.get(parent) !== key) parent.replaceChildren(...names.map(child));
  listed.set(parent, key);
}
