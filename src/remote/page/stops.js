// Stops and pistons, and the divisions that they stand in.

import { make, setAttribute, watch } from "./dom.js";
import { say } from "./speech.js";
import { button, hoped, onPress, put, send } from "./touch.js";

/** @typedef {import("./connection.js").Division} Division */
/** @typedef {import("./connection.js").Piston} Piston */
/** @typedef {import("./connection.js").State} State */
/** @typedef {import("./connection.js").Stop} Stop */

/** The side of a drawknob's cell in pixels, from the largest down. */
const KNOB_SIDES = [148, 136, 124, 116, 108, 100, 94, 90, 86, 82, 76];
const FLAT_SIDE = 88;
/** A longer name does not go on a knob. */
const LONGEST_ON_KNOB = 26;

/**
 * Makes a button one that stays in.
 * @param {HTMLElement} element @param {string} path @param {(state: State) => boolean} read
 * @param {(isOn: boolean) => void} [show]
 */
export function workSwitch(element, path, read, show) {
  let isOn = false;
  onPress(element, () => {
    isOn = !isOn;
    put(path, isOn, { engaged: isOn });
  });
  watch((state) => {
    isOn = hoped(path, read(state));
    setAttribute(element, "aria-pressed", isOn);
    show?.(isOn);
  });
}

/**
 * Makes a button a piston that holds a registration.
 * @param {HTMLElement} element @param {string} id @param {string} name
 */
export function workPiston(element, id, name) {
  let isSetting = false;
  onPress(element, async () => {
    const isStoring = isSetting;
    if ((await send("POST", `pistons/${id}`)) && isStoring) say(`Stored on ${name}`);
  });
  watch((state) => {
    const isEmpty = !state.filled.includes(id);
    isSetting = hoped("setter", state.setter);
    setAttribute(element, "aria-pressed", state.lit.includes(id));
    setAttribute(element, "aria-description", isEmpty ? "empty" : "");
    element.classList.toggle("vacant", isEmpty && !isSetting);
  });
}

/** @param {Piston} piston */
export function piston({ id, label, name }) {
  // Voice control goes by what is seen.
  const spoken = name.endsWith(label) ? name : `${label}, ${name}`;
  const element = make("button", { type: "button", class: "piston", "aria-label": spoken }, label);
  workPiston(element, id, name);
  return element;
}

/** @param {Stop} stop */
function drawstop({ number, kind, engraving, size }) {
  // A screen reader would say "prime".
  const label = `${engraving} ${size}`.trim().replaceAll("′", "'");
  const element = make(
    "button",
    { type: "button", class: `drawstop ${kind}`, "aria-label": label },
    make("span", { class: "name" }, engraving),
    " ",
    make("span", { class: "size" }, size),
  );
  const longest = Math.max(...engraving.split(/[\s-]/).map((word) => word.length), 1);
  const fit = Math.min(1, 9.2 / longest, Math.sqrt(15 / engraving.length));
  element.style.setProperty("--fit", fit.toFixed(2));
  element.style.setProperty("--size-fit", Math.min(1, 8 / size.length).toFixed(2));
  workSwitch(element, `controls/${number}`, (state) => state.engaged.includes(number));
  watch((state) => {
    const isAdded = state.in_crescendo.includes(number) && !state.engaged.includes(number);
    const isUnloaded = state.unloaded.includes(number);
    element.classList.toggle("added", isAdded);
    element.classList.toggle("unloaded", isUnloaded);
    const notes = [kind !== "stop" && kind, isAdded && "on by the crescendo", isUnloaded && "not loaded"];
    setAttribute(element, "aria-description", notes.filter(Boolean).join(", "));
  });
  return element;
}

/** @param {Division[]} all @param {boolean} withMoreCouplers */
export function divisions(all, withMoreCouplers) {
  return all.flatMap(({ name, stops, more_couplers, pistons }, index) => {
    const couplers = withMoreCouplers ? more_couplers : [];
    if (stops.length + couplers.length === 0) return [];
    const id = `division-${index}`;
    const isLong = stops.some((it) => it.engraving.length > LONGEST_ON_KNOB);
    const card = make(
      "div",
      { class: "division card", role: "group", "aria-labelledby": id },
      make("h2", { id }, name),
      make("div", { class: "divisionals" }, ...pistons.map(piston)),
      make("div", { class: `stops ${isLong ? "tablets" : "knobs"}` }, ...stops.map(drawstop)),
    );
    if (couplers.length > 0) card.append(make("div", { class: "stops tablets" }, ...couplers.map(drawstop)));
    return [card];
  });
}

/**
 * Takes the largest drawknobs that all fit, or slightly smaller ones that give each division a
 * single row. If none fit, the stops are flat tablets, which may scroll.
 * @param {HTMLElement} root @param {HTMLElement} scroller
 */
export function fitKnobs(root, scroller) {
  const overflows = (/** @type {HTMLElement} */ it) => it.scrollHeight > it.clientHeight + 1;
  const take = (/** @type {number} */ side) => root.style.setProperty("--knob", `${side}px`);
  root.classList.remove("flat");
  const largest = KNOB_SIDES.find((side) => {
    take(side);
    return !overflows(root) && !overflows(scroller);
  });
  root.classList.toggle("flat", !largest);
  if (!largest) return take(FLAT_SIDE);
  const rows = [...root.querySelectorAll(".knobs")];
  const isInSingleRows = (/** @type {number} */ side) => rows.every((it) => it.children.length * side <= it.clientWidth);
  take(KNOB_SIDES.find((side) => side <= largest && side >= 0.85 * largest && isInSingleRows(side)) ?? largest);
}

/** @param {import("./connection.js").Organ} organ */
export function generals(organ) {
  const set = make("button", { type: "button", class: "danger" }, "Set");
  workSwitch(set, "setter", (state) => state.setter);
  const undo = button({}, () => send("POST", "pistons/undo"), "Undo");
  watch((state) => setAttribute(undo, "aria-disabled", !state.can_undo));
  const cancel = button({ "aria-label": "General cancel" }, () => send("POST", "pistons/cancel"), "Cancel");

  const names = organ.levels.map((name, index) => (name ? `${index + 1}: ${name}` : `Level ${index + 1}`));
  const menu = make("select", { "aria-label": "Memory level" }, ...names.map((it) => make("option", {}, it)));
  const choose = (/** @type {number} */ level) => {
    if (level >= 1 && level <= names.length) put("level", level, { level });
  };
  menu.addEventListener("change", () => choose(menu.selectedIndex + 1));
  watch((state) => {
    const index = hoped("level", state.level) - 1;
    if (menu.selectedIndex !== index) menu.selectedIndex = index;
  });
  const levels = make(
    "div",
    { class: "stepper" },
    button({ "aria-label": "Memory level down" }, () => choose(menu.selectedIndex), "−"),
    menu,
    button({ "aria-label": "Memory level up" }, () => choose(menu.selectedIndex + 2), "+"),
  );
  return [
    make("h2", { class: "unseen" }, "Pistons"),
    make("div", { class: "generals" }, ...organ.generals.map(piston)),
    make("div", { class: "setter" }, set, levels, undo, cancel),
  ];
}
