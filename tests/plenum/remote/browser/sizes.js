// Each view on a phone and a tablet, both ways up, with a screenshot of each.

import assert from "node:assert/strict";

import { PHONE, TABLET, api, assertAccessible, host, next, open, play, shots } from "./rig.js";

const turned = ({ width, height }) => ({ width: height, height: width });
const SIZES = { tablet: TABLET, "tablet-upright": turned(TABLET), phone: PHONE, "phone-sideways": turned(PHONE) };

/** What is too small for a finger, lies beside the screen, or has its words cut. */
function untidy() {
  const controls = [...document.querySelectorAll("button, select, input[type=range]")];
  const faults = controls.filter((it) => it.offsetParent && !it.closest(".stage")).filter((it) => {
    const { left, right, bottom, width, height } = it.getBoundingClientRect();
    const isOutside = left < 0 || right > innerWidth || (bottom > innerHeight && !it.closest(".scrolls"));
    const isCut = it.matches("button") && (it.scrollWidth > it.clientWidth || it.scrollHeight > it.clientHeight + 1);
    return isOutside || isCut || Math.min(width, height) < 43.5;
  });
  return faults.map((it) => it.outerHTML);
}

await play(async () => {
  const page = await open();
  const look = async (name) => {
    for (const [size, viewport] of Object.entries(SIZES)) {
      await page.setViewportSize(viewport);
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      await page.screenshot({ path: `${shots}/${name}-${size}.png` });
      assert.deepEqual(await page.evaluate(untidy), [], `${name} on a ${size}`);
      if (size === "tablet" || size === "phone") await assertAccessible(page, `${name} on a ${size}`);
    }
  };

  await host("open", "demo");
  const names = ["Prelude", "Bar 24: add the reeds", "Adagio on the Récit", "Fugue", "Coda"];
  for (const step of names.keys()) {
    await api(`pistons/preset-${step + 1}`, "POST");
    await api("setter", "PUT", { engaged: true });
    await api(`pistons/general-${step + 1}`, "POST");
    await api("pistons/insert", "POST");
  }
  await host("name steps", names);
  await next(page).getByText("last").waitFor();
  await api("step", "PUT", { step: 2 });
  await api("swells/1", "PUT", { position: 0.6 });
  await next(page).getByText("Adagio").waitFor();
  await page.waitForFunction(() => document.fonts.size > 0);
  await look("console");
  for (const viewport of [TABLET, turned(TABLET)]) {
    await page.setViewportSize(viewport);
    await page.locator(".scrolls").waitFor({ state: "detached" });
  }

  await page.getByLabel("View").selectOption("Sequencer");
  await look("sequencer");
  await page.getByLabel("View").selectOption({ index: 2 });
  await page.locator(".stage").waitFor();
  await look("panel");

  await page.getByLabel("View").selectOption("Console");
  await host("open", "cathedral");
  await page.getByRole("heading", { name: "Grand-Orgue" }).waitFor();
  await look("cathedral");
});
