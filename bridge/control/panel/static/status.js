// The state of audio, MIDI and OSC, and the choice of devices.

import { byId, setText } from "./dom.js";
import { counted } from "./words.js";

const SYSTEMS = { alsa: "ALSA", jack: "JACK", coremidi: "CoreMIDI", winmm: "Windows MIDI" };

export class Status {
  constructor(send) {
    byId("input").onchange = ({ target }) => send("input", target.value);
    byId("output").onchange = ({ target }) => send("output", target.value);
    byId("search").onclick = () => send("search");
  }

  show(state, has) {
    if (has("input", "input_problem", "available", "refusal", "notice")) showAudio(state);
    if (has("port", "port_problem", "available", "refusal", "notice")) showMidi(state);
    if (has("osc", "osc_problem")) showOsc(state);
    const { latency_ms, dropouts, note_count } = state;
    setText(byId("latency"), latency_ms === null ? "–" : `${latency_ms.toFixed(1)} ms`);
    setText(byId("dropouts"), String(dropouts));
    byId("dropouts").classList.toggle("problem", dropouts > 0);
    setText(byId("note-count"), `in ${counted(note_count, "note")}`);
    byId("search").hidden = state.is_demo;
    setText(byId("search"), state.is_searching ? "Looking…" : "Find devices");
  }
}

function showAudio({ input, input_problem, available, is_demo }) {
  light("audio", input, input_problem, input ? `${input.rate_hz / 1000} kHz` : "starting");
  offer(byId("input"), input?.name, "The system's input", available?.inputs);
  byId("input").disabled = is_demo;
}

function showMidi({ port, port_problem, available, is_demo }) {
  light("midi", port, port_problem, port ? (SYSTEMS[port.api] ?? port.api) : "nothing is sent");
  offer(byId("output"), port?.name, "pitchwire's own port", available?.outputs);
  byId("output").disabled = is_demo || !(port || port_problem);
}

function showOsc({ osc, osc_problem }) {
  light("osc", osc, osc_problem, osc ? `replies to ${osc.reply_port}` : "");
  setText(byId("osc").querySelector("b"), osc ? `Port ${osc.port}` : "Off");
}

function light(id, isOn, problem, detail) {
  byId(id).dataset.light = isOn ? "on" : problem ? "fault" : "off";
  setText(byId(id).querySelector("p"), (!isOn && problem) || detail);
}

// It shows what is open now, which may be a file, or a fallback from what was chosen.
function offer(select, current, defaultLabel, names = []) {
  const shown = current ?? "None";
  const options = [new Option(defaultLabel, ""), ...names.map((name) => new Option(name, name))];
  if (!names.includes(current)) {
    options.unshift(Object.assign(new Option(shown, shown), { disabled: true }));
  }
  // New options would close a menu that is open.
  const texts = (list) => JSON.stringify([...list].map(({ text }) => text));
  if (texts(options) !== texts(select.options)) select.replaceChildren(...options);
  select.value = shown;
}
