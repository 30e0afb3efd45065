// A panel's text: broken at spaces, and made smaller until it fits.

import { make } from "./dom.js";

/**
 * @typedef {{x: number, y: number, width: number, height: number}} Rect
 * @typedef {"start" | "centre" | "end"} Alignment
 *
 * @typedef {object} PanelText
 * @property {string} text
 * @property {Rect} rect Without a size, it is the point that the text is aligned to.
 * @property {[Alignment, Alignment]} alignment
 * @property {?number} wrap
 * @property {string} font
 * @property {number} pixels
 * @property {boolean} is_bold
 * @property {boolean} is_italic
 * @property {number[]} colour
 *
 * @typedef {object} Ground The stand-in that a text lies on.
 * @property {Rect} rect
 * @property {string} shape
 * @property {number} light From 0 to 1.
 */

const LEADING = 1.12;
const MOST_LETTERS = 4000;
const SHARES = { start: 0, centre: 0.5, end: 1 };
const SERIFS = /times|serif|roman|georgia|garamond|palatino|book|antiqua|century|cambria|baskerville|fraktur|script|old/;

const ruler = make("canvas").getContext("2d");

/** @param {number[]} colour */
export function lightOf([red = 0, green = 0, blue = 0]) {
  return (0.299 * red + 0.587 * green + 0.114 * blue) / 255;
}

/** @param {PanelText} text @param {number} pixels */
function font(text, pixels) {
  const wanted = text.font.toLowerCase();
  const isSerif = SERIFS.test(wanted) && !/sans|gothic|arial/.test(wanted);
  const other = /courier|mono(?!type)|consol/.test(wanted) ? "monospace" : "Arial, sans-serif";
  const style = `${text.is_italic ? "italic " : ""}${text.is_bold ? "bold " : ""}`;
  return `${style}${pixels}px/${LEADING} ${isSerif ? "Engraving, serif" : other}`;
}

/** @param {string} words @param {number} room @param {(line: string) => number} ems */
function breakLines(words, room, ems) {
  return words.split("\n").flatMap((paragraph) => {
    /** @type {string[]} */
    const lines = [];
    for (const word of paragraph.trim().split(/\s+/)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length > 0 && ems(longer) <= room) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  });
}

/**
 * Sets some words in an element, as the panel's own text would be.
 * @param {HTMLElement} element @param {string} words @param {PanelText} text @param {Ground} [ground]
 */
export function letter(element, words, text, ground) {
  if (ruler) ruler.font = font(text, 100);
  const ems = (/** @type {string} */ line) => (ruler?.measureText(line).width ?? 0) / 100;
  const { rect, wrap, alignment } = text;
  const linesAt = (/** @type {number} */ size) =>
    breakLines(words.slice(0, MOST_LETTERS), (wrap ?? Infinity) / size, ems);
  const fits = (/** @type {number} */ size) => {
    const lines = linesAt(size);
    const isOnGround = (/** @type {string} */ line, /** @type {number} */ row) => {
      const width = size * ems(line);
      const reach = size * (Math.abs(row + 0.5 - lines.length / 2) * LEADING + 0.33);
      if (rect.width > 0 && width > Math.max(rect.width, wrap ?? 0)) return false;
      if (ground?.shape === "round") return Math.hypot(width / 2, reach) <= 0.43 * ground.rect.width;
      return ground?.shape !== "slab" || width <= ground.rect.width - 6;
    };
    const isLowEnough = rect.height === 0 || (lines.length * LEADING - 0.4) * size <= rect.height;
    return isLowEnough && lines.every(isOnGround);
  };
  const sizes = Array.from({ length: 24 }, (_, step) => Math.max(text.pixels, 1) * 0.96 ** step);
  // Text that no size would fit was not meant to, and keeps its own.
  const size = sizes.find(fits) ?? text.pixels;

  // The set chose its colour for a picture, and it may be lost on a stand-in.
  const isLost = ground && Math.abs(ground.light - lightOf(text.colour)) < 0.45;
  const [across, down] = [SHARES[alignment[0]], SHARES[alignment[1]]];
  element.textContent = linesAt(size).join("\n");
  Object.assign(element.style, {
    font: font(text, size),
    color: isLost ? `var(${ground.light > 0.45 ? "--ink" : "--ivory"})` : `rgb(${text.colour})`,
    left: `${rect.x + across * rect.width}px`,
    top: `${rect.y + down * rect.height}px`,
    transform: `translate(${-100 * across}%, ${-100 * down}%)`,
    textAlign: alignment[0] === "centre" ? "center" : alignment[0],
  });
}
