// What an element of a panel looks like: one of the set's pictures, or a stand-in for it.

import { Refusal, ask, pause } from "./connection.js";
import { lightOf } from "./lettering.js";

/**
 * @typedef {import("./lettering.js").Rect} Rect
 * @typedef {{colour: number[], is_on?: boolean, is_upright?: boolean, shape?: string | object}} Look
 * @typedef {"nothing" | Record<string, Look>} StandIn
 * @typedef {{picture: ?number, offset: [number, number], stand_in: StandIn, up_to: number}} Face
 * @typedef {Map<number, {url: string, size: number[]}>} Pictures
 */

const PICTURE_PATIENCE_MS = 60_000;
const TRIES = 3;

/**
 * Fetches two at a time, which leaves the browser connections for the organist's moves. One that
 * cannot be read is left out.
 * @param {Record<string, number[]>} sizes By number.
 * @param {() => boolean} isWanted
 */
export async function fetchPictures(sizes, isWanted) {
  /** @type {Pictures} */
  const pictures = new Map();
  const waiting = Object.entries(sizes);
  const fetchOne = async (/** @type {string} */ number) => {
    for (let tries = 1; ; tries++) {
      try {
        return await (await ask(`pictures/${number}`, {}, PICTURE_PATIENCE_MS)).blob();
      } catch (error) {
        if (error instanceof Refusal && error.status === 404) return undefined;
        if (tries === TRIES) throw error;
        await pause(300);
      }
    }
  };
  /** @type {[number, Blob, number[]][]} */
  const blobs = [];
  const work = async () => {
    for (let next = waiting.shift(); next && isWanted(); next = waiting.shift()) {
      const blob = await fetchOne(next[0]);
      if (blob) blobs.push([Number(next[0]), blob, next[1]]);
    }
  };
  await Promise.all([work(), work()]);
  for (const [number, blob, size] of blobs) pictures.set(number, { url: URL.createObjectURL(blob), size });
  return pictures;
}

/** @param {Pictures} pictures */
export function dropPictures(pictures) {
  for (const { url } of pictures.values()) URL.revokeObjectURL(url);
}

/**
 * The stand-in that a face shows, if it shows one.
 * @param {Face | undefined} face @param {Rect} rect @param {Pictures} pictures
 */
export function standIn(face, rect, pictures) {
  if (!face || pictures.has(face.picture ?? 0) || face.stand_in === "nothing") return undefined;
  const [kind, look] = /** @type {[string, Look]} */ (Object.entries(face.stand_in)[0]);
  const [short, long] = [Math.min(rect.width, rect.height), Math.max(rect.width, rect.height)];
  const isButton = kind === "drawstop" || kind === "piston";
  const shapes = {
    round: isButton && long < 1.25 * short,
    slab: isButton || kind === "plate",
    level: kind === "pedal" && rect.width > 2 * rect.height,
    upright: look.is_upright,
    sharp: look.shape === "sharp" || look.shape === "pedal_sharp",
  };
  const shape = Object.entries(shapes).find(([, isSo]) => isSo)?.[0] ?? "plain";
  const light = { drawstop: 0.7, piston: 0.7, pedal: 0, wood: 0.65 * lightOf(look.colour) }[kind];
  return { kind, look, shape, rect, isButton, light: light ?? lightOf(look.colour) };
}

/** @param {HTMLElement} element @param {Face} face @param {Rect} rect @param {Pictures} pictures */
export function showFace(element, face, rect, pictures) {
  const picture = pictures.get(face.picture ?? 0);
  const drawn = standIn(face, rect, pictures);
  element.className = drawn ? `as-${drawn.kind} ${drawn.shape} ${drawn.look.is_on ? "on" : ""}` : "";
  element.style.setProperty("--colour", `rgb(${drawn?.look.colour ?? [0, 0, 0]})`);
  element.style.setProperty("--side", `${Math.min(rect.width, rect.height)}px`);
  Object.assign(element.style, {
    backgroundImage: picture ? `url(${picture.url})` : "",
    backgroundSize: picture ? `${picture.size[0]}px ${picture.size[1]}px` : "",
    backgroundPosition: picture ? `${-face.offset[0]}px ${-face.offset[1]}px` : "",
  });
}
