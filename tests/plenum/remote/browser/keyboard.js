// No pointer at all: what a screen reader's user meets.

import assert from "node:assert/strict";

import { api, assertAccessible, button, eventually, host, isPressed, open, play, spoken, stateOf } from "./rig.js";

await play(async () => {
  const page = await open();
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  const press = async (name, key = "Space") => {
    for (let tabs = 0; (await focused()) !== name; tabs++) {
      assert(tabs < 120, `Tab never reaches ${name}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press(key);
  };

  await button(page, "Octave").waitFor();
  const headings = await page.getByRole("heading").allTextContents();
  assert.deepEqual(headings, ["Chapel", "Swell", "Great", "Pedal", "Pistons", "Pedals and transposition", "Sequencer"]);
  assert.equal(await page.getByRole("group", { name: "Great" }).getByRole("button", { name: "Octave" }).count(), 1);

  await press("Octave");
  await eventually(stateOf("engaged"), [1, 2, 3, 4]);
  await press("Set");
  await eventually(spoken(page), "Set: now press a piston");
  await press("Combination 2", "Enter");
  await eventually(spoken(page), "Stored on Combination 2");
  await eventually(isPressed(page, "Combination 2"), true);
  await press("Combination 3");
  await eventually(spoken(page), "Combination 3 is empty");
  await press("General cancel");
  await eventually(spoken(page), "General cancel: 0 stops drawn");
  await host("set", "combination", 2);
  await eventually(spoken(page), "Combination 2: 4 stops drawn");

  await press("Memory level", "ArrowDown");
  await eventually(spoken(page), "Memory level 2");
  await press("Swell pedal Box", "ArrowDown");
  await eventually(stateOf("swells"), [0.95]);
  await press("Crescendo pedal", "End");
  await eventually(stateOf("crescendo"), 1);
  await press("Transpose down");
  await eventually(spoken(page), "Transposition −1");

  await press("View", "ArrowDown");
  await press("Insert step");
  await eventually(spoken(page), "Step 1 of 1");
  assert.equal(await focused(), "Insert step", "the focus outlasts a new list");
  await api("controls/2", "PUT", { engaged: false });
  await press("Insert step");
  await eventually(spoken(page), "Step 2 of 2");
  await host("name steps", ["Prelude", "Fugue"]);
  await press("Step 1: Prelude");
  await eventually(spoken(page), "Step 1 of 2: Prelude");
  await page.keyboard.press("PageDown");
  await eventually(spoken(page), "Step 2 of 2: Fugue");
  assert.deepEqual(await stateOf("engaged")(), [1, 3, 4]);
  await host("set", "step", 2);
  await host("set", "step", 1);
  await eventually(spoken(page), "Step 1 of 2: Prelude");
  await assertAccessible(page, "the sequencer");

  await press("View", "ArrowUp");
  await press("Show…");
  await assertAccessible(page, "the dialog");
  await page.keyboard.press("Space");
  await page.keyboard.press("Escape");
  await page.reload();
  await button(page, "Octave").waitFor();
  assert.equal(await button(page, "Oboe").count(), 0, "the Swell stays hidden");
});
