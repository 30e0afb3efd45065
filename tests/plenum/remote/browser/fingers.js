// Several fingers at once, a second browser, and the host.

import assert from "node:assert/strict";

import { PHONE, button, eventually, host, isPressed, middle, next, open, play, spoken, stateOf, touch } from "./rig.js";

await play(async () => {
  const [tablet, phone] = [await open(), await open({ ...PHONE, height: 560 })];

  const stops = await Promise.all(["Principal", "Octave", "Oboe"].map((it) => middle(button(tablet, it))));
  await touch(tablet, "touchStart", stops);
  // They act as they land.
  await eventually(stateOf("engaged"), [2, 4]);
  await touch(tablet, "touchEnd");
  assert.deepEqual(await host("hear"), [800]);
  assert.deepEqual(await host("recorded", "switch_2"), ["Begin", 2, "End"]);
  await eventually(isPressed(phone, "Octave"), true);

  // One finger's touch is followed by a click, which must not count again.
  await button(tablet, "Oboe").tap();
  await button(tablet, "Panic").tap();
  await eventually(spoken(tablet), "Panic: the organ is silenced");
  assert.deepEqual(await stateOf("engaged")(), [2, 3, 4]);
  assert.deepEqual(await host("listen"), []);

  await host("set", "switch_1", 2);
  for (const page of [tablet, phone]) await eventually(isPressed(page, "Principal"), true);

  // One hand shuts the swell box by half while the other retires a stop.
  const bar = tablet.getByRole("slider", { name: "Swell pedal Box" }).locator("..");
  const [from, { width }] = [await middle(bar), await bar.boundingBox()];
  const [way, to] = [1 / 4, 1 / 2].map((share) => ({ x: from.x - share * width, y: from.y }));
  await touch(tablet, "touchStart", [from]);
  await touch(tablet, "touchMove", [way]);
  await touch(tablet, "touchStart", [way, stops[0]]);
  await touch(tablet, "touchMove", [to, stops[0]]);
  await touch(tablet, "touchEnd");
  await eventually(async () => (await host("recorded", "swell_1")).slice(-2), [0.5, "End"]);
  await eventually(stateOf("engaged"), [2, 3, 4]);
  await eventually(() => phone.getByRole("slider", { name: "Swell pedal" }).getAttribute("aria-valuetext"), "50 %");

  // Where the stops scroll, a swipe draws none, and two fingers still draw two.
  const [principal, octave] = await Promise.all(["Principal", "Octave"].map((it) => middle(button(phone, it))));
  await touch(phone, "touchStart", [principal, octave]);
  await touch(phone, "touchEnd");
  await eventually(stateOf("engaged"), [1, 3, 4]);
  await touch(phone, "touchStart", [octave]);
  for (const up of [20, 50, 90]) await touch(phone, "touchMove", [{ x: octave.x, y: octave.y - up }]);
  await touch(phone, "touchEnd");
  await eventually(() => phone.locator("#scroller").evaluate((it) => it.scrollTop > 40), true);
  await next(phone).tap({ force: true });
  await eventually(spoken(phone), "No steps");
  assert.deepEqual(await stateOf("engaged")(), [1, 3, 4]);

  await button(tablet, "Transpose up").click();
  await eventually(() => host("recorded", "transpose"), ["Begin", 25, "End"]);
});
