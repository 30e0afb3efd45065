// A set's own panels, of 400 by 200 pixels, with a flute of 40 by 40 at (10, 10).

import assert from "node:assert/strict";

import { assertAccessible, button, eventually, host, isPressed, middle, open, play, stateOf, touch } from "./rig.js";

const FLUTE = "Great/Flûte 4'";

await play(async () => {
  await host("open", "pictured");
  const [page, other] = [await open(), await open()];
  await page.getByLabel("View").selectOption("Panel: Front");
  await other.getByLabel("View").selectOption("Panel: Side");
  await button(page, FLUTE).waitFor();

  const stage = await page.locator(".stage").boundingBox();
  const scale = stage.width / 400;
  assert(stage.width > 1160 && Math.abs(stage.height - 200 * scale) < 1, "it fills the width");
  const picture = page.locator('.canvas [style*="blob:"]');
  const off = await picture.evaluate((it) => it.style.backgroundImage);
  await page.touchscreen.tap(stage.x + 30 * scale, stage.y + 30 * scale);
  await eventually(stateOf("engaged"), [1, 2, 4]);
  await eventually(isPressed(page, FLUTE), true);
  assert.notEqual(await picture.evaluate((it) => it.style.backgroundImage), off);

  const shoe = await middle(page.getByRole("slider", { name: "Swell pedal Box" }));
  await touch(page, "touchStart", [shoe]);
  await touch(page, "touchMove", [{ x: shoe.x, y: shoe.y + 250 }]);
  await touch(page, "touchEnd");
  await eventually(stateOf("swells"), [0]);
  await button(page, "Transpose +1").tap();
  await page.getByText("Transposition: +1").waitFor({ state: "attached" });
  await button(page, "General cancel").press("Enter");
  await eventually(isPressed(other, "Great/Principal 8'"), false);
  await assertAccessible(page, "a panel");

  for (const [each, view] of [[page, "panel:Front"], [other, "panel:Side"]]) {
    await each.reload();
    await each.locator(".stage").waitFor();
    assert.equal(await each.getByLabel("View").inputValue(), view);
  }
  // An organ without that panel.
  await host("open", "cathedral");
  await page.getByRole("heading", { name: "Grand-Orgue" }).waitFor();
});
