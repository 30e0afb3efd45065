// Chromium on Plenum's page, and the way to the host that runs this script.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

import axe from "axe-core";
import { chromium } from "playwright-core";

export const [link, shots] = process.argv.slice(2);
export const TABLET = { width: 1180, height: 820 };
export const PHONE = { width: 390, height: 750 };

const PATIENCE_MS = 60_000;
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

const answers = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
const faults = [];
let browser;

/** Has the host do something, and returns its answer. */
export async function host(...request) {
  console.log(JSON.stringify(request));
  return JSON.parse((await answers.next()).value);
}

/** Runs a script. It fails too if a page has thrown, opened a dialog or asked anyone but Plenum. */
export async function play(script) {
  const places = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.PLENUM_TEST_BROWSER ?? places.find(existsSync);
  assert(executablePath, "chromium is missing; `cargo xtask test` installs it");
  browser = await chromium.launch({ executablePath, args: FLAGS });
  try {
    await script();
  } finally {
    await browser.close();
    if (faults.length > 0) console.error(faults);
  }
  process.exit(faults.length > 0 ? 1 : 0);
}

/** The page in a browser of its own, with a touch screen. */
export async function open(viewport = TABLET, address = link) {
  const page = await (await browser.newContext({ viewport, hasTouch: true })).newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (it) => /Content Security/.test(it.text()) && faults.push(it.text()));
  page.on("request", (it) => new URL(it.url()).origin !== new URL(link).origin && faults.push(it.url()));
  await page.goto(address);
  await page.locator("body[data-link]").waitFor();
  page.touches = await page.context().newCDPSession(page);
  return page;
}

export async function eventually(read, expected) {
  const began = Date.now();
  while (!isDeepStrictEqual(await read(), expected) && Date.now() - began < PATIENCE_MS / 3) await pause(20);
  assert.deepEqual(await read(), expected);
}

/** Plenum's own word on the console. */
export async function api(path, method = "GET", body = undefined) {
  const { origin, hash } = new URL(link);
  const headers = { Authorization: `Bearer ${hash.slice(1)}` };
  const response = await fetch(`${origin}/api/${path}`, { method, headers, body: JSON.stringify(body) });
  assert(response.ok, `${path}: ${response.status}`);
  return method === "GET" ? response.json() : undefined;
}

export const stateOf = (field) => async () => (await api("state"))[field];
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const next = (page) => page.getByRole("button", { name: /^Next/ });
export const isPressed = (page, name) => async () => (await button(page, name).getAttribute("aria-pressed")) === "true";
export const spoken = (page) => () => page.getByRole("status").textContent();

export async function middle(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** `points` are all the fingers that are down. */
export function touch(page, type, points = []) {
  const touchPoints = points.map((point, id) => ({ ...point, id }));
  return page.touches.send("Input.dispatchTouchEvent", { type, touchPoints });
}

export async function assertAccessible(page, what) {
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(() => axe.run());
  const found = violations.map((it) => `${it.id}: ${it.nodes.map((node) => node.html).join(" ")}`);
  assert.deepEqual(found, [], what);
  assert(passes.length > 10, "axe looked at nothing");
}
