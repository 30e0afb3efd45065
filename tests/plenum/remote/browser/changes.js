// A wrong key, Plenum going and coming, and another organ, whose names are markup.

import assert from "node:assert/strict";

import { TABLET, assertAccessible, button, eventually, host, isPressed, link, open, play, spoken, stateOf } from "./rig.js";

const MARKUP = "<img src=x onerror=alert(1)>";

await play(async () => {
  const stranger = await open(TABLET, link.replace(/#.*/, ""));
  await stranger.getByRole("alert").getByText("This link has no key").waitFor();
  assert.equal(await stranger.getByRole("button").count(), 0);
  await assertAccessible(stranger, "the bare page");
  await stranger.close();

  const page = await open();
  await button(page, "Octave").tap();
  await eventually(stateOf("engaged"), [1, 2, 3, 4]);
  await host("close");
  await page.getByRole("alert").getByText("The connection to Plenum is lost").waitFor();
  await assertAccessible(page, "the page without Plenum");
  await button(page, "Oboe").tap();
  await eventually(spoken(page), "Plenum did not answer that move");
  await eventually(isPressed(page, "Oboe"), true);

  await host("reopen");
  await eventually(() => page.locator("#trouble").textContent(), "");
  await eventually(isPressed(page, "Octave"), false);
  assert.deepEqual(await stateOf("engaged")(), [1, 3, 4], "the lost move is not made late");

  await host("open", "markup");
  await eventually(spoken(page), `${MARKUP} is open`);
  assert.deepEqual((await page.getByRole("heading").allTextContents()).slice(0, 2), [MARKUP, MARKUP]);
  await button(page, MARKUP).tap();
  await eventually(stateOf("engaged"), []);
  assert.equal(await page.locator("img").count(), 1, "only the emblem");
  await page.getByLabel("View").selectOption({ index: 2 });
  await page.locator(".canvas").getByText("onerror").waitFor();
  assert.equal(await page.locator("img").count(), 1, "only the emblem");
});
