// The buttons that are in reach from every view: Record, Capture, Bypass and Panic.

import { byId, setPressed, setText } from "../common/dom.js";
import { clock } from "../common/words.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

export class Header {
  /** @param {Link} link */
  constructor(link) {
    for (const name of ["record", "bypass"]) {
      byId(name).onclick = () => link.send(name, byId(name).ariaPressed !== "true");
    }
    for (const name of ["capture", "panic"]) byId(name).onclick = () => link.send(name);
  }

  /** @type {(state: State, has: Has) => void} */
  show({ bypass, recording, recorded_s }, has) {
    if (has("bypass")) setPressed(byId("bypass"), bypass);
    if (has("recording", "recorded_s")) showRecording(recording, recorded_s);
  }

  lose() {
    showRecording(false, 0);
  }
}

/** @type {(isRecording: boolean, length_s: number) => void} */
function showRecording(isRecording, length_s) {
  setPressed(byId("record"), isRecording);
  setText(byId("record"), isRecording ? `Stop ${clock(length_s)}` : "Record");
}
