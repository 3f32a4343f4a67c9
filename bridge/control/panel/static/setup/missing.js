// What stands between the player and the first note, above the Play view.

import { byId, setText } from "../common/dom.js";
import { withoutCommands } from "../common/words.js";

/** @import { Has, State } from "../common/state.js" */

/** @type {(card: string, opened: object | null, problem: string, detail: string) => void} */
export function showLight(card, opened, problem, detail) {
  byId(card).dataset.light = opened ? "on" : problem ? "fault" : "off";
  setText(byId(`${card}-detail`), detail);
}

export class Missing {
  #isMidiHidden = false; // Someone with no DAW needs no MIDI.

  constructor() {
    byId("no-midi-hide").onclick = () => {
      this.#isMidiHidden = byId("no-midi").hidden = true;
    };
  }

  /** @type {(state: State, has: Has) => void} */
  show({ compiling, input_problem, port_problem, fallback_causes }, has) {
    if (!has("compiling", "input_problem", "port_problem", "fallback_causes")) return;
    byId("compiling").hidden = compiling === null;
    byId("compile-progress", HTMLProgressElement).value = compiling ?? 0;
    setText(byId("compiled"), `${Math.round(100 * (compiling ?? 0))}%.`);
    this.#isMidiHidden &&= Boolean(port_problem);
    showCause("no-input", input_problem);
    showCause("no-midi", this.#isMidiHidden ? "" : port_problem);
    const problems = [input_problem, port_problem, ...Object.values(fallback_causes)];
    byId("setup-tab").classList.toggle("faulty", problems.some(Boolean));
  }
}

/** @type {(id: string, cause: string) => void} */
function showCause(id, cause) {
  byId(id).hidden = !cause;
  const text = withoutCommands(cause).replace(/\.?$/, ".");
  setText(byId(`${id}-cause`), text[0].toUpperCase() + text.slice(1));
}
