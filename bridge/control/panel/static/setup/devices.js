// The choice of audio and MIDI devices, and how they are doing.

import { byId, setText } from "../common/dom.js";
import { counted, withoutCommands } from "../common/words.js";
import { showLight } from "./missing.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */
/** @typedef {[value: string, text: string]} Item */

/** @type {Record<string, string>} */
const SYSTEMS = { alsa: "ALSA", jack: "JACK", coremidi: "CoreMIDI", winmm: "Windows MIDI" };
const BLOCK_SIZES = [32, 64, 128, 256, 512, 1024, 2048];
const OWN_PORT = /^pitchwire(-\d+)?[: ](in|out)$/;

export class Devices {
  #link;
  #wasMissing = false;

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    for (const name of ["input", "output", "midi_input"]) {
      menu(name).onchange = () => link.send(name, menu(name).value);
    }
    for (const name of ["channel", "block_size"]) {
      menu(name).onchange = () => link.send(name, Number(menu(name).value) || null);
    }
    byId("search").onclick = () => link.send("search");
  }

  /** @type {(state: State, has: Has) => void} */
  show(state, has) {
    const isMissing = Boolean(state.input_problem || state.port_problem);
    const isListOld = has("parameters") ? !state.available : this.#wasMissing && !isMissing;
    this.#wasMissing = isMissing;
    if (isListOld && !state.is_demo) this.#link.send("search");

    const mayHaveMoved = has("available", "fallback_causes", "refusal", "notices");
    if (mayHaveMoved || has("input", "input_problem", "block_size")) showAudio(state);
    if (mayHaveMoved || has("port", "port_problem")) showMidi(state);
    const { latency_ms, dropouts, note_count } = state;
    setText(byId("latency"), latency_ms === null ? "–" : `${latency_ms.toFixed(1)} ms`);
    setText(byId("dropouts"), String(dropouts));
    byId("dropouts").classList.toggle("problem", dropouts > 0);
    setText(byId("note-count"), `in ${counted(note_count, "note")}`);
    byId("search").hidden = state.is_demo;
    setText(byId("search"), state.is_searching ? "Looking…" : "Find devices");
  }
}

/** @param {State} state */
function showAudio({ input, input_problem, block_size, fallback_causes, available, is_demo }) {
  const detail = input ? `${input.rate_hz / 1000} kHz` : input_problem ? "none" : "starting";
  showLight("audio", input, input_problem, detail);
  showProblems("audio", input_problem, fallback_causes["audio input"]);
  offerDevices("input", input?.name, "The system's input", available?.inputs);

  const channels = Array.from({ length: input?.channels ?? 1 }, (_, index) => index + 1);
  offer("channel", channels.map(String).map(asItem), String(input?.channel ?? 1));
  const sizes = [...new Set([...BLOCK_SIZES, block_size ?? BLOCK_SIZES[0]])].sort((a, b) => a - b);
  /** @type {Item[]} */
  const items = sizes.map((size) => [String(size), `${size} samples`]);
  offer("block_size", [["", "Automatic"], ...items], String(block_size ?? ""));
  menu("input").disabled = menu("block_size").disabled = is_demo;
  menu("channel").disabled = channels.length < 2;
}

/** @param {State} state */
function showMidi({ port, port_problem, fallback_causes, available, is_demo }) {
  showLight("midi", port, port_problem, port ? (SYSTEMS[port.api] ?? port.api) : "nothing is sent");
  showProblems("midi", port_problem, fallback_causes["MIDI output"], fallback_causes["MIDI input"]);
  // Windows has no ports that a program can make for itself.
  const isWindows = port?.api === "winmm";
  const [ownOutput, ownInput] = isWindows ? ["loopMIDI's port", "None"] : [];
  const control = port && (port.control ?? (isWindows ? "" : null));
  offerDevices("output", port?.name, ownOutput ?? "pitchwire's own port", available?.outputs);
  offerDevices("midi_input", control, ownInput ?? "pitchwire's own port", available?.midi_inputs);
  menu("output").disabled = menu("midi_input").disabled = is_demo || !(port || port_problem);
}

/** @type {(card: string, ...causes: (string | undefined)[]) => void} */
function showProblems(card, ...causes) {
  const texts = causes.flatMap((cause) => (cause ? [withoutCommands(cause)] : []));
  setText(byId(`${card}-problem`), texts.join("\n"));
}

/**
 * It shows what is open now, which may be a file, or a fallback from what was chosen.
 * @param {string} id
 * @param {string | null | undefined} current
 * @param {string} defaultText
 * @param {string[]} names
 */
function offerDevices(id, current, defaultText, names = []) {
  const shown = current ?? "None";
  /** @type {Item[]} */
  const items = [["", OWN_PORT.test(shown) ? shown : defaultText], ...names.map(asItem)];
  const value = OWN_PORT.test(shown) ? "" : shown;
  const isListed = items.some(([each]) => each === value);
  offer(id, isListed ? items : [asItem(shown), ...items], value);
  menu(id).options[0].disabled = !isListed;
}

/** @type {(id: string, items: Item[], value: string) => void} */
function offer(id, items, value) {
  const select = menu(id);
  // New options would close a menu that is open.
  const present = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(items) !== JSON.stringify(present)) {
    select.replaceChildren(...items.map(([each, text]) => new Option(text, each)));
  }
  select.value = value;
}

/** @type {(name: string) => Item} */
const asItem = (name) => [name, name];
/** @param {string} id */
const menu = (id) => byId(id, HTMLSelectElement);
