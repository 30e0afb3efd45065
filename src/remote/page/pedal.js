// Swell pedals, faders and the crescendo: a real slider for keys and screen readers, under a
// surface that follows its own finger.

import { lane } from "./connection.js";
import { make, setAttribute, watch } from "./dom.js";
import { hoped, put } from "./touch.js";

/** @typedef {import("./connection.js").State} State */
/**
 * @typedef {object} Pedal
 * @property {string} path
 * @property {string} name
 * @property {number} steps For the arrow keys.
 * @property {(state: State) => number} read
 * @property {(position: number) => string} words
 */

const LEAST_TRAVEL_PIXELS = 90;
const SLIP_PIXELS = 5;

/** @param {number} number @param {string} name @returns {Pedal} */
export function swell(number, name) {
  const words = (/** @type {number} */ position) => `${Math.round(100 * position)} %`;
  return { path: `swells/${number}`, name, steps: 20, read: (it) => it.swells[number - 1] ?? 0, words };
}

/** @param {number} steps @returns {Pedal} */
export function crescendo(steps) {
  const words = (/** @type {number} */ position) =>
    position * steps > 1e-3 ? `${Math.ceil(position * steps - 1e-3)} of ${steps}` : "off";
  return { path: "crescendo", name: "Crescendo pedal", steps, read: (it) => it.crescendo, words };
}

/**
 * A drag moves it from where it stands, so that a finger that lands on it changes nothing. A tap
 * takes it there.
 * @param {HTMLElement} surface @param {Pedal} pedal
 * @param {[number, number]} axis The way on the screen in which it opens.
 * @param {(position: number) => void} show
 */
export function workPedal(surface, pedal, [across, down], show) {
  const slider = make("input", { type: "range", max: pedal.steps, "aria-label": pedal.name });
  surface.append(slider);
  const by = lane(true);
  let position = 0;
  /** @type {{id: number, at: number, hasMoved: boolean} | undefined} */
  let finger;

  const move = (/** @type {number} */ to, held = false) => {
    position = Math.round(1e4 * Math.min(1, Math.max(0, to))) / 1e4;
    put(pedal.path, position, { position, held }, by);
  };
  const along = (/** @type {PointerEvent} */ event) => event.clientX * across + event.clientY * down;
  const measure = () => {
    const { x, y, width, height } = surface.getBoundingClientRect();
    const middle = (x + width / 2) * across + (y + height / 2) * down;
    return { middle, length: across ? width : height };
  };

  slider.addEventListener("input", () => move(slider.valueAsNumber / pedal.steps));
  surface.addEventListener("pointerdown", (event) => {
    if (finger || event.button !== 0) return;
    finger = { id: event.pointerId, at: along(event), hasMoved: false };
    surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event) => {
    if (finger?.id !== event.pointerId) return;
    const way = along(event) - finger.at;
    if (!finger.hasMoved && Math.abs(way) < SLIP_PIXELS) return;
    finger = { id: finger.id, at: along(event), hasMoved: true };
    move(position + way / Math.max(measure().length, LEAST_TRAVEL_PIXELS), true);
  });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    surface.addEventListener(type, (event) => {
      if (finger?.id !== event.pointerId) return;
      const { middle, length } = measure();
      if (finger.hasMoved) move(position);
      // The ends are a little way in, where they can be hit.
      else if (type === "pointerup") move(0.5 + (1.2 * (along(event) - middle)) / length);
      finger = undefined;
    });
  }
  watch((state) => {
    if (!finger?.hasMoved) position = hoped(pedal.path, pedal.read(state));
    const step = Math.round(position * pedal.steps);
    if (slider.valueAsNumber !== step) slider.valueAsNumber = step;
    setAttribute(slider, "aria-valuetext", pedal.words(position));
    show(position);
  });
}
