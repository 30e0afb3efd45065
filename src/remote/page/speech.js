// The line that a screen reader speaks, and everyone sees, when a piston or a step changes.

import { byId, make } from "./dom.js";

/** @typedef {import("./connection.js").State} State */
/** @typedef {import("./connection.js").Organ} Organ */

/** @type {{organ: Organ, state: State} | undefined} */
let before;

/**
 * A new node is spoken even if its words are the last one's.
 * @param {string} line @param {boolean} [isBad]
 */
export function say(line, isBad = false) {
  byId("spoken").replaceChildren(make("span", { class: isBad ? "bad" : "" }, line));
}

/** @param {Organ} organ @param {number} step */
export function stepInWords(organ, step) {
  if (organ.steps.length === 0) return "No steps";
  if (step === 0) return `Before step 1 of ${organ.steps.length}`;
  const name = organ.steps[step - 1];
  return `Step ${step} of ${organ.steps.length}${name ? `: ${name}` : ""}`;
}

/** @param {Organ} organ @param {State} state */
function pistonInWords(organ, state) {
  if (!state.last_piston) return "";
  const { id, name } = state.last_piston;
  if (id !== "cancel" && id !== "undo" && !state.filled.includes(id)) return `${name} is empty`;
  const stops = organ.divisions.flatMap((division) => division.stops);
  const drawn = stops.filter((it) => it.kind === "stop" && state.engaged.includes(it.number));
  return `${name}: ${drawn.length} ${drawn.length === 1 ? "stop" : "stops"} drawn`;
}

/**
 * Says what has changed since the last call, whoever changed it.
 * @param {Organ} organ @param {State} state
 */
export function announce(organ, state) {
  const last = before;
  before = { organ, state };
  if (!last) return;
  const lines = [];
  if (state.loading && !last.state.loading) lines.push("An organ is loading");
  if (organ.organ !== last.organ.organ) {
    lines.push(`${organ.name} is open`);
  } else {
    if (state.level !== last.state.level) {
      const name = organ.levels[state.level - 1];
      lines.push(`Memory level ${state.level}${name ? `: ${name}` : ""}`);
    }
    if (state.step !== last.state.step || organ.steps.length !== last.organ.steps.length) {
      lines.push(stepInWords(organ, state.step));
    }
    if (state.presses !== last.state.presses) lines.push(pistonInWords(organ, state));
    if (state.transpose !== last.state.transpose) lines.push(`Transposition ${state.labels.transpose}`);
    if (state.setter && !last.state.setter) lines.push("Set: now press a piston");
  }
  if (lines.length > 0) say(lines.join(". "));
}
