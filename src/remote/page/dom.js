// Makes elements, and keeps them in step with the console. Text never becomes markup.

/** @typedef {import("./connection.js").State} State */
/** @typedef {(state: State) => void} Painter */

/** @type {Map<HTMLElement, {source: string, painters: Painter[]}>} */
const sections = new Map();
/** @type {Painter[]} */
let building = [];
/** @type {State | undefined} */
let latest;

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} [attributes]
 * @param {...(Node | string)} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * Only a real change is made, so that a screen reader has nothing to say twice.
 * @param {Element} element @param {string} name @param {string | boolean} value
 */
export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Has the section that is being built follow the console.
 * @param {Painter} painter
 */
export function watch(painter) {
  building.push(painter);
}

/**
 * Builds a section anew if what it is made from has changed, and says whether it did. The focus
 * stays on the control of the same name.
 * @param {HTMLElement} root @param {unknown} madeFrom @param {() => Node[]} build
 */
export function fill(root, madeFrom, build) {
  const source = JSON.stringify(madeFrom);
  if (sections.get(root)?.source === source) return false;
  const nameOf = (/** @type {Element} */ it) => it.getAttribute("aria-label") ?? it.textContent;
  const focused = document.activeElement;
  const name = focused && root.contains(focused) ? nameOf(focused) : undefined;
  const scrolled = root.scrollTop;
  building = [];
  root.replaceChildren(...build());
  root.scrollTop = scrolled;
  sections.set(root, { source, painters: building });
  if (latest) for (const painter of building) painter(latest);
  const controls = name === undefined ? [] : [...root.querySelectorAll("button, select, input")];
  const same = controls.find((it) => nameOf(it) === name);
  if (same instanceof HTMLElement) same.focus({ preventScroll: true });
  return true;
}

/** @param {State} state */
export function setState(state) {
  latest = state;
}

export function repaint() {
  for (const { painters } of sections.values()) {
    if (latest) for (const painter of painters) painter(latest);
  }
}
