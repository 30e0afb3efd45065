// Puts the page together, and keeps it as the organ and the chosen view are.

import { aids } from "./aids.js";
import { ask, follow, lane } from "./connection.js";
import { byId, fill, repaint, setState, setText } from "./dom.js";
import { fitPanel, showPanel } from "./panel.js";
import { followPageKeys, sequencer, stepList } from "./sequencer.js";
import { announce, say } from "./speech.js";
import { divisions, fitKnobs, generals } from "./stops.js";
import { onPress, send } from "./touch.js";
import { currentView, divisionPart, isShown, showChoices } from "./view.js";

/** @typedef {import("./connection.js").Organ} Organ */

const TROUBLES = {
  connected: "",
  waiting: "Plenum has no organ open yet.",
  lost: "The connection to Plenum is lost. Trying again…",
  refused: "This link has no key, or an old one. Take the link from Plenum's Settings, under Remote.",
};

/** @type {Organ} */
let organ;
/** @type {Promise<unknown> | undefined} */
let font;

/** Without it the page has the browser's own serif, and tries again with the next organ. */
async function loadFont() {
  try {
    const face = new FontFace("Engraving", await (await ask("font")).arrayBuffer(), { weight: "400 700" });
    document.fonts.add(await face.load());
    fit();
  } catch {
    font = undefined;
  }
}

/** Sizes what depends on the window, and marks where a finger may be starting to scroll. */
function fit() {
  fitKnobs(byId("divisions"), byId("scroller"));
  fitPanel();
  for (const it of document.querySelectorAll("#scroller, #scroller > *, .generals, #steps ol")) {
    const canScroll = getComputedStyle(it).overflowY === "auto";
    it.classList.toggle("scrolls", canScroll && it.scrollHeight > it.clientHeight + 1);
  }
}

function arrange() {
  const { view, panel } = currentView(organ);
  const isConsole = view === "console";
  const stops = organ.divisions.filter((it) => isShown(divisionPart(it.name)));
  const [couplers, faders] = [isShown("More couplers"), isShown("Faders")];
  const parts = {
    view: true,
    panic: true,
    choose: isConsole,
    divisions: isConsole && stops.length > 0,
    steps: view === "sequencer",
    pistons: isConsole && isShown("Pistons"),
    aids: isConsole && isShown("Swell and crescendo"),
    sequencer: isConsole ? isShown("Sequencer") : !panel,
    scroller: !panel,
    panel: panel > 0,
  };
  for (const [id, isOn] of Object.entries(parts)) byId(id).hidden = !isOn;
  document.body.dataset.view = panel ? "panel" : view;
  document.title = `${organ.name} – Plenum`;
  setText(byId("organ"), organ.name || "Plenum");

  showChoices(organ, arrange);
  fill(byId("divisions"), [stops, couplers], () => divisions(stops, couplers));
  fill(byId("pistons"), [organ.generals, organ.levels], () => generals(organ));
  fill(byId("aids"), [organ.swells, faders], () => aids(organ, faders));
  fill(byId("steps"), [organ.steps, parts.steps], () => (parts.steps ? stepList(organ) : []));
  fill(byId("sequencer"), "always", () => sequencer(() => organ));
  showPanel(organ, panel, (font ??= loadFont()));
  repaint();
  fit();
}

/** @param {import("./connection.js").Link} link */
function report(link) {
  if (document.body.dataset.link === link) return;
  if (link === "connected" && document.body.dataset.link === "lost") say("Plenum is back");
  document.body.dataset.link = link;
  setText(byId("trouble"), TROUBLES[link]);
}

/** Browsers allow it only on the computer itself, where the page counts as secure. */
function keepAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => undefined);
}

const dialog = /** @type {HTMLDialogElement} */ (byId("parts"));
byId("choose").addEventListener("click", () => dialog.showModal());
byId("done").addEventListener("click", () => dialog.close());
// It waits behind no other move.
onPress(byId("panic"), async () => {
  if (await send("POST", "panic", undefined, lane())) say("Panic: the organ is silenced");
});
addEventListener("resize", fit);
addEventListener("hashchange", () => location.reload());
document.addEventListener("visibilitychange", keepAwake);
keepAwake();
followPageKeys();

follow((newest, state) => {
  const isNew = newest !== organ;
  organ = newest;
  setState(state);
  if (isNew) arrange();
  else repaint();
  announce(organ, state);
}, report);
