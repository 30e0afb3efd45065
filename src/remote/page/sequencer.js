// The sequencer: its large Next, and the list of its steps.

import { make, setAttribute, setText, watch } from "./dom.js";
import { say, stepInWords } from "./speech.js";
import { button, send } from "./touch.js";

/** @typedef {import("./connection.js").Organ} Organ */

/**
 * It is built once, so that no finger and no focus is lost when the steps change.
 * @param {() => Organ} organ
 */
export function sequencer(organ) {
  let step = 0;
  const go = (/** @type {string} */ piston, /** @type {() => boolean} */ isAtEnd) => () => {
    if (isAtEnd()) say(stepInWords(organ(), step));
    send("POST", `pistons/${piston}`);
  };
  const isFirst = () => step <= 1;
  const isLast = () => step >= organ().steps.length;
  const count = make("span", { class: "count" });
  const name = make("span", { class: "name" });
  const coming = make("span", { id: "coming" });
  const previous = button({ id: "previous", "aria-label": "Previous step" }, go("previous", isFirst), "Previous");
  const next = button(
    { id: "next", class: "primary" },
    go("next", isLast),
    make("span", {}, "Next"),
    " ",
    coming,
  );
  watch((state) => {
    const { steps } = organ();
    step = state.step;
    setText(count, steps.length > 0 ? `Step ${step} of ${steps.length}` : "No steps yet");
    setText(name, steps[step - 1] ?? "");
    const last = steps.length > 0 ? "This is the last step" : "";
    setText(coming, isLast() ? last : steps[step] || `Step ${step + 1}`);
    setAttribute(previous, "aria-disabled", isFirst());
    setAttribute(next, "aria-disabled", isLast());
  });
  const present = make("p", { class: "present" }, count, " ", name);
  return [make("h2", { class: "unseen" }, "Sequencer"), present, previous, next];
}

/** @param {Organ} organ */
export function stepList(organ) {
  let step = 0;
  const rows = organ.steps.map((name, index) =>
    button(
      { "aria-label": `Step ${index + 1}${name ? `: ${name}` : ""}` },
      () => send("PUT", "step", { step: index + 1 }),
      make("span", { class: "count" }, String(index + 1)),
      " ",
      name,
    ),
  );
  const insert = button({ "aria-label": "Insert step" }, () => send("POST", "pistons/insert"), "Insert");
  const remove = make("button", { type: "button", class: "danger", "aria-label": "Delete step" }, "Delete");
  remove.addEventListener("click", () => {
    if (step > 0 && confirm(`Delete this step? ${stepInWords(organ, step)}`)) send("POST", "pistons/delete");
  });
  watch((state) => {
    setAttribute(remove, "aria-disabled", state.step === 0);
    if (state.step === step) return;
    rows[step - 1]?.removeAttribute("aria-current");
    step = state.step;
    rows[step - 1]?.setAttribute("aria-current", "step");
    requestAnimationFrame(() => rows[step - 1]?.scrollIntoView({ block: "center" }));
  });
  const hint = "Draw the first registration of a piece, and press Insert. Do the same for each change.";
  return [
    make("div", { class: "title" }, make("h2", {}, "Steps"), insert, remove),
    rows.length > 0 ? make("ol", {}, ...rows.map((it) => make("li", {}, it))) : make("p", {}, hint),
  ];
}

/** Page turners for the feet send these keys. A key that is held down counts once. */
export function followPageKeys() {
  addEventListener("keydown", (event) => {
    const target = document.getElementById({ PageDown: "next", PageUp: "previous" }[event.key] ?? "");
    const isTaken = event.target instanceof Element && event.target.closest("input, select, dialog");
    if (!target || isTaken || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (!event.repeat) target.click();
  });
}
