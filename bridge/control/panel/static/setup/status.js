// The state of audio, MIDI and OSC, and the choice of devices.

import { byId, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { openDialog } from "../common/views.js";
import { counted } from "../common/words.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

/**
 * @typedef {object} SetupState setup.py makes it.
 * @property {{name: string, rate_hz: number} | null} input
 * @property {string} input_problem
 * @property {{name: string, api: string} | null} port
 * @property {string} port_problem
 * @property {{port: number, reply_port: number} | null} osc
 * @property {string} osc_problem
 * @property {{inputs: string[], outputs: string[]} | null} available
 * @property {boolean} is_searching
 * @property {number | null} latency_ms
 * @property {number} dropouts
 * @property {string | null} lan_url
 */

/** @type {Record<string, string>} */
const SYSTEMS = { alsa: "ALSA", jack: "JACK", coremidi: "CoreMIDI", winmm: "Windows MIDI" };

export class Status {
  #link;

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    for (const name of ["input", "output"]) {
      const select = byId(name, HTMLSelectElement);
      select.onchange = () => link.send(name, select.value);
    }
    byId("search").onclick = () => link.send("search");
    byId("share").onclick = () => {
      byId("code", HTMLImageElement).src = withToken("/code.svg");
      openDialog(byId("share-dialog", HTMLDialogElement));
    };
  }

  /** @type {(state: State, has: Has) => void} */
  show(state, has) {
    if (has("parameters") && !state.is_demo && !state.available) this.#link.send("search");
    if (has("input", "input_problem", "available", "refusal", "notices")) showAudio(state);
    if (has("port", "port_problem", "available", "refusal", "notices")) showMidi(state);
    if (has("osc", "osc_problem")) showOsc(state);
    const { latency_ms, dropouts, note_count } = state;
    setText(byId("latency"), latency_ms === null ? "–" : `${latency_ms.toFixed(1)} ms`);
    setText(byId("dropouts"), String(dropouts));
    byId("dropouts").classList.toggle("problem", dropouts > 0);
    setText(byId("note-count"), `in ${counted(note_count, "note")}`);
    byId("search").hidden = state.is_demo;
    setText(byId("search"), state.is_searching ? "Looking…" : "Find devices");
    byId("share").hidden = !state.lan_url;
    setText(byId("lan-url"), state.lan_url ?? "");
    byId("setup-tab").classList.toggle(
      "faulty",
      Boolean(state.input_problem || state.port_problem),
    );
  }
}

/** @param {State} state */
function showAudio({ input, input_problem, available, is_demo }) {
  const select = byId("input", HTMLSelectElement);
  light("audio", input, input_problem, input ? `${input.rate_hz / 1000} kHz` : "starting");
  offer(select, input?.name, "The system's input", available?.inputs);
  select.disabled = is_demo;
}

/** @param {State} state */
function showMidi({ port, port_problem, available, is_demo }) {
  const select = byId("output", HTMLSelectElement);
  light("midi", port, port_problem, port ? (SYSTEMS[port.api] ?? port.api) : "nothing is sent");
  offer(select, port?.name, "pitchwire's own port", available?.outputs);
  select.disabled = is_demo || !(port || port_problem);
}

/** @param {State} state */
function showOsc({ osc, osc_problem }) {
  light("osc", osc, osc_problem, osc ? `replies to ${osc.reply_port}` : "");
  setText(byId("osc-port"), osc ? `Port ${osc.port}` : "Off");
}

/** @type {(id: string, opened: object | null, problem: string, detail: string) => void} */
function light(id, opened, problem, detail) {
  byId(id).dataset.light = opened ? "on" : problem ? "fault" : "off";
  setText(byId(`${id}-detail`), (!opened && problem) || detail);
}

/**
 * It shows what is open now, which may be a file, or a fallback from what was chosen.
 * @param {HTMLSelectElement} select
 * @param {string | undefined} current
 * @param {string} defaultLabel
 * @param {string[]} names
 */
function offer(select, current, defaultLabel, names = []) {
  const shown = current ?? "None";
  const options = [new Option(defaultLabel, ""), ...names.map((name) => new Option(name, name))];
  if (!names.includes(shown)) {
    options.unshift(Object.assign(new Option(shown, shown), { disabled: true }));
  }
  // New options would close a menu that is open.
  const [wanted, present] = [options, [...select.options]].map((list) =>
    JSON.stringify(list.map(({ text }) => text)),
  );
  if (wanted !== present) select.replaceChildren(...options);
  select.value = shown;
}
