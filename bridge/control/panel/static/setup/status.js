// The connections in Set-up, and what every view shows of them.

import { Devices } from "./devices.js";
import { Missing } from "./missing.js";
import { Quit } from "./quit.js";
import { Tablet } from "./tablet.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

/**
 * @typedef {object} SetupState setup.py makes it.
 * @property {{name: string, rate_hz: number, channel: number, channels: number} | null} input
 * @property {string} input_problem
 * @property {number | null} block_size
 * @property {number | null} compiling
 * @property {{name: string, api: string, control: string | null} | null} port
 * @property {string} port_problem
 * @property {Record<string, string>} fallback_causes Why a device that was wanted is not open.
 * @property {{port: number, reply_port: number} | null} osc
 * @property {string} osc_problem
 * @property {{inputs: string[], outputs: string[], midi_inputs: string[]} | null} available
 * @property {boolean} is_searching
 * @property {number | null} latency_ms
 * @property {number} dropouts
 * @property {boolean} is_local Whether this page is on the computer that runs pitchwire.
 * @property {boolean} is_lan
 * @property {string[]} lan_hosts
 * @property {string | null} lan_url
 * @property {string | null} token
 */

export class Status {
  #quit;
  #parts;

  /** @param {Link} link */
  constructor(link) {
    this.#quit = new Quit(link);
    this.#parts = [new Devices(link), new Tablet(link), new Missing(), this.#quit];
  }

  /** @type {(state: State, has: Has) => void} */
  show(state, has) {
    for (const part of this.#parts) part.show(state, has);
  }

  lose() {
    return this.#quit.lose();
  }
}
