// Wires the parts of the page to the link.

import { Calibrate } from "./calibrate.js";
import { Convert } from "./convert.js";
import { Demo } from "./demo.js";
import { byId, setText } from "./dom.js";
import { Link, withToken } from "./link.js";
import { Meters } from "./meters.js";
import { Parameters } from "./parameters.js";
import { Presets } from "./presets.js";
import { Roll } from "./roll.js";
import { Sound } from "./sound.js";
import { Status } from "./status.js";
import { Takes } from "./takes.js";
import { Viewer } from "./viewer.js";

const REFUSAL_MS = 6000;

let state = {}; // All updates so far, merged.
let refusalTimer = 0;

const link = new Link({
  onOpen() {
    state = {};
    sound.subscribe();
  },
  onCues: (message) => sound.play(message),
  onPhrase: (score) => demo.offer(score),
  onUpdate,
  onLost,
});
const send = (...command) => link.send(...command);
const roll = new Roll(byId("roll"));
const meters = new Meters();
const parameters = new Parameters(send);
const presets = new Presets(send);
const status = new Status(send);
const sound = new Sound(send);
const viewer = new Viewer();
const demo = new Demo(viewer);
const takes = new Takes(send, viewer);
const convert = new Convert(send, (name) => takes.open(name));
const calibrate = new Calibrate(send, (name) => presets.owns(name), (is) => sound.hold(is));

byId("bypass").onclick = () => send("bypass", !state.bypass);
byId("panic").onclick = () => send("panic");
byId("share").onclick = () => {
  byId("code").src = withToken("/code.svg");
  setText(byId("lan-url"), state.lan_url);
  byId("share-dialog").showModal();
};

function onUpdate({ trace, ...news }) {
  Object.assign(state, news);
  const has = (...keys) => keys.some((key) => key in news);
  if (has("parameters")) {
    setOffline("");
    roll.clear();
    parameters.build(state.parameters);
    demo.start(state.is_demo);
    byId("share").hidden = !state.lan_url;
    if (!state.is_demo && !state.available) send("search");
  }
  // Values from before the last command would pull a moving knob back.
  const isCurrent = state.handled === link.sent;
  if (has("parameters") || (isCurrent && has("values", "handled"))) parameters.show(state);
  if (has("presets")) presets.list(state);
  if (has("presets", "values")) presets.show(state);
  if (has("values")) {
    meters.markGate(state.values.gate_db);
    roll.setRange(state.values);
  }
  if (has("bypass")) byId("bypass").setAttribute("aria-pressed", state.bypass);
  if (has("notice")) setText(byId("notice"), state.notice);
  if (has("refusal")) refuse(news.refusal);
  status.show(state, has);
  takes.show(state, has);
  convert.show(state, has);
  calibrate.show(state, has, trace);
  if (trace) {
    roll.add(trace, state.note, state.bypass);
    meters.show(trace);
  } else if (has("input") && !state.input) {
    rest();
  }
  setText(byId("hint"), hint());
}

function hint() {
  if (!state.input) return state.input_problem ? "No audio input" : "Starting…";
  if (state.bypass) return "Bypassed: no notes are sent";
  return state.note_count || state.is_demo ? "" : "Play or sing a note";
}

function rest() {
  roll.pause();
  meters.rest();
}

function onLost(cause) {
  sound.silence();
  calibrate.close();
  rest();
  const demoEnded = 'The demo has ended. Hear it again below, or start "pitchwire run" and play.';
  setOffline(state.is_demo ? demoEnded : cause);
  setText(byId("hint"), "");
}

function setOffline(cause) {
  document.body.classList.toggle("offline", Boolean(cause));
  byId("offline").hidden = !cause;
  setText(byId("offline"), cause);
  for (const part of document.querySelectorAll(".needs-link")) part.inert = Boolean(cause);
}

function refuse(text) {
  const toast = byId("refusal");
  toast.hidden = false;
  setText(toast, text);
  clearTimeout(refusalTimer);
  refusalTimer = setTimeout(() => (toast.hidden = true), REFUSAL_MS);
}
