// One of the set's own panels. Its picture is for the eye alone, and real controls lie over it.

import { ask, pause } from "./connection.js";
import { byId, fill, make, setText, watch } from "./dom.js";
import { dropPictures, fetchPictures, showFace, standIn } from "./faces.js";
import { letter } from "./lettering.js";
import { crescendo, swell, workPedal } from "./pedal.js";
import { workPiston, workSwitch } from "./stops.js";
import { onPress, send } from "./touch.js";

/**
 * @typedef {import("./connection.js").Organ} Organ
 * @typedef {import("./faces.js").Pictures} Pictures
 * @typedef {import("./lettering.js").Rect} Rect
 *
 * @typedef {object} PanelElement
 * @property {Rect} rect
 * @property {import("./faces.js").Face[]} faces
 * @property {?import("./lettering.js").PanelText} text
 * @property {?{rect: Rect, radius: number, precedence: number, opens_upwards: boolean}} mouse
 * @property {?{type: string, number: number, id: string, lights: boolean}} works
 * @property {string} name
 * @property {?string} caption
 * @property {?string} division
 * @property {boolean} inverted
 *
 * @typedef {object} Panel
 * @property {string} name
 * @property {number} width
 * @property {number} height
 * @property {Record<string, number[]>} pictures
 * @property {PanelElement[]} elements
 */

/** So far back is the element looked for that a text lies on. */
const MOST_BENEATH = 2000;
/** A panel that is shown smaller than this can be zoomed with two fingers. */
const ZOOMS_BELOW = 0.5;

let wanted = "";
let turns = 0;
/** @type {{panel: Panel, pictures: Pictures, stage: HTMLElement} | undefined} */
let shown;

/** @param {HTMLElement} element @param {Rect} rect */
function place(element, { x, y, width, height }) {
  Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
  return element;
}

/** @param {Rect} outer @param {Rect} inner */
function holdsMiddle(outer, inner) {
  const [x, y] = [inner.x + inner.width / 2 - outer.x, inner.y + inner.height / 2 - outer.y];
  return x >= 0 && y >= 0 && x <= outer.width && y <= outer.height;
}

/**
 * Draws every element, and returns for each the ways to change it.
 * @param {HTMLElement} canvas @param {Panel} panel @param {Pictures} pictures
 */
function draw(canvas, { elements }, pictures) {
  const grounds = elements.map((it) => standIn(it.faces[0], it.rect, pictures));
  const bearers = elements.map(({ text }, index) => {
    for (let at = index; text && at >= Math.max(0, index - MOST_BENEATH); at--) {
      const { faces, rect } = /** @type {PanelElement} */ (elements[at]);
      if ((grounds[at] || pictures.has(faces[0]?.picture ?? 0)) && holdsMiddle(rect, text.rect)) return at;
    }
    return -1;
  });
  const lettered = new Set(bearers);
  return elements.map(({ rect, faces, text, caption, inverted }, index) => {
    const [body, words] = [place(make("div"), rect), make("span")];
    let current = faces[0];
    if (current) showFace(canvas.appendChild(body), current, rect, pictures);
    const write = (/** @type {string} */ value) => text && letter(words, value, text, grounds[bearers[index] ?? -1]);
    if (text) {
      write(text.text);
    } else if (caption && grounds[index]?.isButton && !lettered.has(index)) {
      // The name was in the picture that is missing.
      const pixels = Math.min(28, Math.max(10, Math.min(0.22 * rect.width, 0.45 * rect.height)));
      const style = { font: "serif", is_bold: false, is_italic: false, colour: [38, 27, 16], pixels };
      const alignment = /** @type {["centre", "centre"]} */ (["centre", "centre"]);
      letter(words, caption, { ...style, text: "", rect, alignment, wrap: 0.75 * rect.width }, grounds[index]);
    }
    if (words.textContent || text) canvas.append(words);
    const moveTo = (/** @type {number | boolean} */ position) => {
      const share = inverted ? 1 - Number(position) : Number(position);
      const face = faces.find((it) => Math.round(127 * share) <= it.up_to) ?? faces.at(-1);
      if (face && face !== current) showFace(body, (current = face), rect, pictures);
      if (grounds[index]?.kind === "pedal") body.style.setProperty("--opening", String(share));
    };
    return { moveTo, write };
  });
}

/**
 * The real control for an element, or the words for one that only shows something.
 * @param {PanelElement} element @param {ReturnType<typeof draw>[number]} drawn
 * @param {string} path @param {Organ} organ
 */
function control({ works, name, mouse, inverted }, { moveTo, write }, path, organ) {
  if (!works) return undefined;
  const { type, number, id } = works;
  const [note, button] = [make("p", { class: "unseen" }), make("button", { type: "button", "aria-label": name })];
  if (type === "indicator" || type === "label") {
    watch((state) => {
      const isOn = state.indicators.includes(number);
      const value = type === "label" ? (state.labels[id] ?? "") : isOn ? "on" : "off";
      if (note.textContent === `${name}: ${value}`) return;
      setText(note, `${name}: ${value}`);
      if (type === "label") write(value);
      else moveTo(isOn);
    });
    return note;
  }
  if (type === "swell" || type === "crescendo") {
    const surface = make("div", { class: "pedal" });
    const isLevel = mouse !== null && mouse.rect.width > 2 * mouse.rect.height;
    const sign = (isLevel || mouse?.opens_upwards) !== inverted ? 1 : -1;
    const pedal = type === "swell" ? swell(number, name) : crescendo(organ.crescendo_steps);
    workPedal(surface, pedal, isLevel ? [sign, 0] : [0, -sign], moveTo);
    return mouse ? surface : undefined;
  }
  if (type === "control") {
    workSwitch(button, `controls/${number}`, (state) => state.engaged.includes(number), moveTo);
  } else if (type === "setter") {
    workSwitch(button, "setter", (state) => state.setter, moveTo);
  } else if (works.lights) {
    workPiston(button, id, name);
    watch((state) => moveTo(state.lit.includes(id)));
  } else {
    onPress(button, () => {
      send("POST", type === "piston" ? `pistons/${id}` : path);
      moveTo(true);
      setTimeout(() => moveTo(false), 200);
    });
  }
  return mouse ? button : undefined;
}

/** @param {Panel} panel @param {number} number @param {Pictures} pictures @param {Organ} organ */
function build(panel, number, pictures, organ) {
  const canvas = make("div", { class: "canvas", "aria-hidden": "true" });
  const drawn = draw(canvas, panel, pictures);
  // Where areas overlap, the lowest precedence takes the touch, and of equals the first.
  const areas = panel.elements.flatMap((it) => it.mouse ?? []).sort((a, b) => a.precedence - b.precedence);
  const layers = new Map(areas.map((it, rank) => [it, areas.length - rank]));
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map();
  panel.elements.forEach((element, index) => {
    const path = `panels/${number}/buttons/${index + 1}`;
    const made = drawn[index] && control(element, drawn[index], path, organ);
    if (!made) return;
    if (element.mouse && !made.matches("p")) {
      const { rect, radius } = element.mouse;
      const [width, height] = [rect.width, rect.height].map((it) => Math.min(it, 2 * radius || it));
      place(made, { ...rect, width: width ?? 0, height: height ?? 0 });
      Object.assign(made.style, { borderRadius: `${radius}px`, zIndex: layers.get(element.mouse) });
    }
    const title = element.division ?? "Pistons and pedals";
    const group = groups.get(title) ?? make("div", {}, make("h2", { class: "unseen" }, title));
    groups.set(title, group).get(title)?.append(made);
  });
  const stage = make("div", { class: "stage" }, canvas, ...groups.values());
  return place(stage, { x: 0, y: 0, width: panel.width, height: panel.height });
}

/** Scales the panel to its room, in its own proportions. */
export function fitPanel() {
  if (!shown) return;
  const [room, { width, height }] = [byId("panel"), shown.panel];
  const scale = Math.min(room.clientWidth / width, room.clientHeight / height);
  const [x, y] = [(room.clientWidth - scale * width) / 2, (room.clientHeight - scale * height) / 2];
  shown.stage.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  room.classList.toggle("scrolls", scale < ZOOMS_BELOW);
}

/**
 * @param {Organ} organ @param {number} number Counted from 1, or 0 for none.
 * @param {Promise<unknown>} font Text is measured once this is there.
 */
export async function showPanel(organ, number, font) {
  const [root, own] = [byId("panel"), number ? `${organ.organ}/${number}` : ""];
  if (wanted === own) return;
  wanted = own;
  if (shown) dropPictures(shown.pictures);
  shown = undefined;
  fill(root, `before ${own}`, () => [make("p", {}, "Loading the panel…")]);
  const turn = ++turns;
  const isWanted = () => turn === turns && !shown;
  while (number && isWanted()) {
    try {
      /** @type {Panel} */
      const panel = await (await ask(`panels/${number}`, {}, 30_000)).json();
      const [pictures] = await Promise.all([fetchPictures(panel.pictures, isWanted), font]);
      if (!isWanted()) return dropPictures(pictures);
      fill(root, own, () => {
        shown = { panel, pictures, stage: build(panel, number, pictures, organ) };
        return [shown.stage];
      });
      fitPanel();
    } catch {
      await pause(1000);
    }
  }
}
