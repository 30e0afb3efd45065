// What this browser shows, which it remembers.

import { byId, fill, make } from "./dom.js";

/** @typedef {import("./connection.js").Organ} Organ */

const STORE = "plenum-view";
const HIDDEN_AT_FIRST = ["Faders", "More couplers"];

/** A view is "console", "sequencer", or "panel:" and a name. Parts are hidden by their names. */
const chosen = { view: "console", hidden: HIDDEN_AT_FIRST };

try {
  const { view, hidden } = JSON.parse(localStorage.getItem(STORE) ?? "{}");
  if (typeof view === "string" && Array.isArray(hidden)) Object.assign(chosen, { view, hidden });
} catch {
  // A browser that stores nothing starts on the console.
}

function remember() {
  try {
    localStorage.setItem(STORE, JSON.stringify(chosen));
  } catch {
    // The choice then lasts as long as the page.
  }
}

/** @param {string} part */
export function isShown(part) {
  return !chosen.hidden.includes(part);
}

/** @param {string} name */
export function divisionPart(name) {
  return `Stops of ${name}`;
}

/**
 * Each view with its name. Panels of one name are told apart by a count.
 * @param {Organ} organ
 */
function views(organ) {
  const panels = (organ.panels ?? []).map((name, index, all) => {
    const twins = all.slice(0, index).filter((it) => it === name).length;
    const own = `${name || "Untitled"}${twins > 0 ? ` (${twins + 1})` : ""}`;
    return { view: `panel:${own}`, name: `Panel: ${own}`, panel: index + 1 };
  });
  const console = { view: "console", name: "Console", panel: 0 };
  return { console, all: [console, { view: "sequencer", name: "Sequencer", panel: 0 }, ...panels] };
}

/**
 * An organ that lacks the chosen panel shows the console, and the choice is kept.
 * @param {Organ} organ
 */
export function currentView(organ) {
  const { console, all } = views(organ);
  return all.find((it) => it.view === chosen.view) ?? console;
}

/** @param {Organ} organ @param {() => void} changed */
export function showChoices(organ, changed) {
  const menu = /** @type {HTMLSelectElement} */ (byId("view"));
  const { all } = views(organ);
  fill(menu, all, () => all.map(({ view, name }) => make("option", { value: view }, name)));
  menu.value = currentView(organ).view;
  menu.onchange = () => {
    chosen.view = menu.value;
    remember();
    changed();
  };

  const faders = organ.swells.some((it) => it.fader) ? ["Faders"] : [];
  const divisions = organ.divisions.map((it) => divisionPart(it.name));
  const parts = [...new Set(divisions), "More couplers", "Pistons", "Swell and crescendo", ...faders, "Sequencer"];
  const choice = (/** @type {string} */ part) => {
    const box = make("input", { type: "checkbox" });
    box.checked = isShown(part);
    box.addEventListener("change", () => {
      chosen.hidden = [...chosen.hidden.filter((it) => it !== part), ...(box.checked ? [] : [part])];
      remember();
      changed();
    });
    return make("label", {}, box, part);
  };
  fill(byId("part-list"), parts, () => parts.map(choice));
}
