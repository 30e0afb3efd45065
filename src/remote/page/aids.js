// The card of swell pedals, crescendo, faders and transposition.

import { make, setText, watch } from "./dom.js";
import { crescendo, swell, workPedal } from "./pedal.js";
import { button, hoped, put } from "./touch.js";

const MOST_SEMITONES = 24;

/** @param {import("./pedal.js").Pedal} pedal @param {string} label */
function bar(pedal, label) {
  const value = make("span", { class: "value" });
  const words = make("div", { "aria-hidden": "true" }, make("span", {}, label), value);
  const surface = make("div", { class: "pedal bar" }, words);
  workPedal(surface, pedal, [1, 0], (position) => {
    surface.style.setProperty("--opening", String(position));
    setText(value, pedal.words(position));
  });
  return surface;
}

function transposer() {
  let semitones = 0;
  const by = (/** @type {number} */ step) => () => {
    if (Math.abs(semitones + step) > MOST_SEMITONES) return;
    semitones += step;
    put("transpose", semitones, { semitones });
  };
  const value = make("p", { class: "transposition" });
  watch((state) => {
    semitones = hoped("transpose", state.transpose);
    const sign = semitones < 0 ? "−" : "+";
    setText(value, `Transpose ${semitones ? sign : ""}${Math.abs(semitones)}`);
    value.classList.toggle("moved", semitones !== 0);
  });
  return make(
    "div",
    { class: "stepper" },
    button({ "aria-label": "Transpose down" }, by(-1), "−"),
    value,
    button({ "aria-label": "Transpose up" }, by(1), "+"),
  );
}

/** @param {import("./connection.js").Organ} organ @param {boolean} withFaders */
export function aids(organ, withFaders) {
  const bars = (/** @type {boolean} */ fader) =>
    organ.swells.filter((it) => it.fader === fader).map((it) => bar(swell(it.number, it.name), it.label));
  return [
    make("h2", { class: "unseen" }, "Pedals and transposition"),
    ...bars(false),
    bar(crescendo(organ.crescendo_steps), "Crescendo"),
    transposer(),
    ...(withFaders ? bars(true) : []),
  ];
}
