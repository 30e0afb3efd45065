// Touches a stop again and again, and tells the benchmark when the browser had each touch.

import { host, middle, open, play, touch } from "../../tests/plenum/remote/browser/rig.js";

const TOUCHES = 300;

await play(async () => {
  const page = await open();
  await page.waitForFunction(() => document.fonts.size > 0);
  const stop = await middle(page.locator(".stop").first());
  await page.evaluate(() => addEventListener("pointerdown", (it) => (window.touched = it.timeStamp), true));
  for (let count = 0; count < TOUCHES; count++) {
    await touch(page, "touchStart", [stop]);
    await new Promise((done) => setTimeout(done, 60));
    await touch(page, "touchEnd");
    await host(await page.evaluate(() => performance.timeOrigin + window.touched));
    await new Promise((done) => setTimeout(done, 40));
  }
});
