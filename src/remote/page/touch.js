// Buttons that take several fingers at once, and the moves that they send.

import { Refusal, lane } from "./connection.js";
import { make, repaint } from "./dom.js";
import { say } from "./speech.js";

/** A browser may follow a touch with a click, for so long. */
const ECHO_MS = 700;
/** So long after a move has arrived, Plenum's word counts again. */
const HOPE_MS = 300;
const SLIP_PIXELS = 16;

/** All that changes the registration goes in order. */
const registration = lane();
/** @type {Map<string, {value: unknown, hasArrived: boolean}>} */
const hopes = new Map();
let lastTouch = -Infinity;

// A click that follows a key or a mouse is no echo.
addEventListener("keydown", () => (lastTouch = -Infinity), true);
addEventListener("pointerdown", (it) => it.pointerType === "mouse" && (lastTouch = -Infinity), true);

/**
 * Browsers make no click of a second finger, so fingers are followed one by one. One acts as it
 * lands, unless it might be the start of a scroll.
 * @param {HTMLElement} element @param {() => void} act
 */
export function onPress(element, act) {
  /** @type {Map<number, PointerEvent | undefined>} */
  const fingers = new Map();
  element.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "mouse") return;
    const mustWait = element.closest(".scrolls") !== null;
    fingers.set(event.pointerId, mustWait ? event : undefined);
    if (!mustWait) act();
  });
  element.addEventListener("pointerup", (event) => {
    const landed = fingers.get(event.pointerId);
    if (fingers.delete(event.pointerId)) lastTouch = event.timeStamp;
    const slip = landed && Math.hypot(event.clientX - landed.clientX, event.clientY - landed.clientY);
    if (slip !== undefined && slip < SLIP_PIXELS) act();
  });
  element.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  element.addEventListener("click", (event) => {
    const isEcho = event.isTrusted && event.timeStamp - lastTouch < ECHO_MS;
    if (!isEcho) act();
  });
  // A finger that rests on a stop is not asking for a menu.
  element.addEventListener("contextmenu", (event) => fingers.size > 0 && event.preventDefault());
}

/**
 * @param {Record<string, string | number>} attributes @param {() => void} act
 * @param {...(Node | string)} children
 */
export function button(attributes, act, ...children) {
  const element = make("button", { type: "button", ...attributes }, ...children);
  onPress(element, act);
  return element;
}

/**
 * Says whether the move arrived, and tells the user if it did not.
 * @param {string} method @param {string} path @param {object} [body]
 */
export async function send(method, path, body, by = registration) {
  try {
    await by(method, path, body);
    return true;
  } catch (error) {
    say(error instanceof Refusal ? error.message : "Plenum did not answer that move", true);
    return false;
  }
}

/**
 * Sends a value, and shows it before Plenum has answered.
 * @param {string} path @param {unknown} value @param {object} body
 */
export async function put(path, value, body, by = registration) {
  const hope = { value, hasArrived: false };
  hopes.set(path, hope);
  const sent = send("PUT", path, body, by);
  // The request leaves first.
  await Promise.resolve();
  repaint();
  hope.hasArrived = await sent;
  const giveUp = () => {
    if (hopes.get(path) === hope && hopes.delete(path)) repaint();
  };
  setTimeout(giveUp, hope.hasArrived ? HOPE_MS : 0);
}

/**
 * What to show: the value that is on its way, or else Plenum's.
 * @template Value
 * @param {string} path @param {Value} actual
 */
export function hoped(path, actual) {
  const hope = hopes.get(path);
  if (hope?.hasArrived && hope.value === actual) hopes.delete(path);
  return hope ? /** @type {Value} */ (hope.value) : actual;
}
