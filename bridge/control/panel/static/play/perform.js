// The buttons for performing. Each names one of pitchwire's actions, and a switch shows its state.

import { all, byId, setPressed, setText } from "../common/dom.js";
import { clock } from "../common/words.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

export class Perform {
  #switches = all("[data-action][aria-pressed]");

  /** @param {Link} link */
  constructor(link) {
    for (const each of all("[data-action]")) {
      const isSwitch = this.#switches.includes(each);
      const wanted = () => (isSwitch ? [each.getAttribute("aria-pressed") !== "true"] : []);
      each.onclick = () => link.send(each.dataset.action, ...wanted());
    }
  }

  /** @type {(state: State, has: Has) => void} */
  show({ switches, recorded_s }, has) {
    if (!has("switches", "recorded_s")) return;
    for (const each of this.#switches) setPressed(each, switches[String(each.dataset.action)]);
    setText(byId("record"), switches.record ? `Stop ${clock(recorded_s)}` : "Record");
  }

  lose() {
    for (const each of this.#switches) setPressed(each, false);
    setText(byId("record"), "Record");
  }
}
