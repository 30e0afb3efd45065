// The way to Plenum: it follows the console, sends moves, and finds Plenum again when it is lost.

/**
 * @typedef {{number: number, label: string, kind: string, engraving: string, size: string}} Stop
 * @typedef {{id: string, label: string, name: string}} Piston
 * @typedef {{name: string, stops: Stop[], more_couplers: Stop[], pistons: Piston[]}} Division
 * @typedef {{number: number, label: string, name: string, fader: boolean}} Swell
 *
 * @typedef {object} State
 * @property {string} revision
 * @property {?string} edition It changes with the organ's description, and is null without one.
 * @property {boolean} loading
 * @property {number[]} engaged
 * @property {number[]} in_crescendo
 * @property {number[]} unloaded
 * @property {string[]} lit
 * @property {string[]} filled
 * @property {number} presses
 * @property {?{id: string, name: string}} last_piston
 * @property {boolean} setter
 * @property {boolean} can_undo
 * @property {number} level
 * @property {number} step
 * @property {number[]} swells
 * @property {number} crescendo
 * @property {number} transpose
 * @property {number[]} indicators
 * @property {Record<string, string>} labels
 *
 * @typedef {object} Organ
 * @property {string} name
 * @property {string} organ It changes with each load.
 * @property {Division[]} divisions
 * @property {Piston[]} generals
 * @property {Swell[]} swells
 * @property {number} crescendo_steps
 * @property {string[]} steps
 * @property {string[]} levels
 * @property {?string[]} panels It is null until they are read.
 * @property {State} state
 *
 * @typedef {"connected" | "waiting" | "lost" | "refused"} Link
 * @typedef {(method: string, path: string, body?: object) => Promise<void>} Lane
 */

/** Plenum answers a wait after two seconds at the latest. */
const PATIENCE_MS = 4500;
const MOVE_PATIENCE_MS = 1500;
const RETRY_MS = 500;

const key = location.hash.slice(1);

/** An answer of Plenum's that says no. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @param {number} [patience]
 */
export async function ask(path, options = {}, patience = PATIENCE_MS) {
  // Older tablets have no AbortSignal.timeout.
  const limit = new AbortController();
  setTimeout(() => limit.abort(), patience);
  const headers = { Authorization: `Bearer ${encodeURIComponent(key)}` };
  const response = await fetch(`/api/${path}`, { ...options, headers, signal: limit.signal });
  if (!response.ok) {
    throw new Refusal(response.status, (await response.json()).error);
  }
  return response;
}

/**
 * Makes a queue whose moves arrive in order. If one is lost, so are those behind it, since a Next
 * that comes seconds late is worse than none.
 * @param {boolean} [keepsOnlyNewest] For a pedal.
 * @returns {Lane}
 */
export function lane(keepsOnlyNewest = false) {
  let last = Promise.resolve();
  let count = 0;
  let lostUpTo = 0;
  return (method, path, body) => {
    const number = ++count;
    const sent = last.then(async () => {
      if (number <= lostUpTo) throw new Error("lost");
      if (keepsOnlyNewest && number < count) return;
      await ask(path, { method, body: JSON.stringify(body) }, MOVE_PATIENCE_MS);
    });
    last = sent.catch((error) => {
      if (!(error instanceof Refusal) && number > lostUpTo) lostUpTo = count;
    });
    return sent;
  };
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Follows the console for as long as the page is open.
 * @param {(organ: Organ, state: State) => void} show
 * @param {(link: Link) => void} report
 */
export async function follow(show, report) {
  /** @type {Organ | undefined} */
  let organ;
  let revision = "";
  for (;;) {
    // A browser has only a few connections for all its tabs.
    while (document.hidden && organ) {
      await new Promise((wake) => document.addEventListener("visibilitychange", wake, { once: true }));
      revision = "";
    }
    try {
      /** @type {State} */
      let state = await (await ask(`state?after=${revision}`)).json();
      if (state.edition && state.edition !== organ?.state.edition) {
        organ = /** @type {Organ} */ (await (await ask("console")).json());
        state = organ.state;
      }
      revision = state.revision;
      report(state.edition ? "connected" : "waiting");
      if (organ && state.edition) show(organ, state);
    } catch (error) {
      const isRefused = error instanceof Refusal && error.status === 401;
      revision = "";
      report(isRefused ? "refused" : "lost");
      await pause(isRefused ? 6 * RETRY_MS : RETRY_MS);
    }
  }
}
