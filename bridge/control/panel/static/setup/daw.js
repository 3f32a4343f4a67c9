// The DAW's tempo, bar and beat, and how takes follow them.

import { byId, setText } from "../common/dom.js";
import { minus } from "../common/words.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

/**
 * @typedef {object} DawState
 * @property {{is_running: boolean, bpm: number, bar: number, beat: number, metre: string,
 *   source: string} | null} song
 * @property {{follow_transport: boolean, metre: string, clock_offset_ms: number}} daw
 */

const NO_CLOCK = "No clock is coming in. Have your DAW send MIDI clock to pitchwire's MIDI input.";

export class Daw {
  #link;
  #follow = byId("follow-transport", HTMLInputElement);
  #metre = byId("metre", HTMLInputElement);
  #offset = byId("clock-offset", HTMLInputElement);
  /** @type {Set<HTMLInputElement>} */
  #typedIn = new Set();

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    this.#follow.onchange = () => link.send("daw", "follow_transport", this.#follow.checked);
    this.#sendWhenTyped(this.#metre, "metre");
    this.#sendWhenTyped(this.#offset, "clock_offset_ms");
  }

  /** @type {(state: State, has: Has) => void} */
  show({ song, daw }, has) {
    if (has("song")) showSong(song);
    if (!(this.#link.isCurrent && has("daw", "handled"))) return;
    this.#follow.checked = daw.follow_transport;
    this.#metre.defaultValue = daw.metre;
    this.#offset.defaultValue = `${minus(daw.clock_offset_ms)} ms`;
    for (const field of [this.#metre, this.#offset]) {
      if (!this.#typedIn.has(field)) field.value = field.defaultValue;
    }
  }

  lose() {
    showSong(null);
  }

  /** @type {(field: HTMLInputElement, name: string) => void} */
  #sendWhenTyped(field, name) {
    /** @param {boolean} isMeant */
    const end = (isMeant) => {
      if (this.#typedIn.delete(field) && isMeant) this.#link.send("daw", name, field.value);
      else field.value = field.defaultValue;
    };
    field.onfocus = () => field.select();
    field.oninput = () => this.#typedIn.add(field);
    field.onblur = () => end(true);
    field.onkeydown = ({ key }) => {
      if (key === "Enter" || key === "Escape") end(key === "Enter");
    };
  }
}

/** @param {DawState["song"]} song */
function showSong(song) {
  byId("song").hidden = !song;
  if (!song) return setText(byId("daw-status"), NO_CLOCK);
  const { is_running, bpm, bar, beat, metre, source } = song;
  setText(byId("daw-status"), `Following ${source}, ${is_running ? "playing" : "stopped"}.`);
  byId("song").classList.toggle("running", is_running);
  setText(byId("song-place"), `${bar}.${beat}`);
  setText(byId("song-tempo"), `${bpm || "–"} BPM · ${metre}`);
}
