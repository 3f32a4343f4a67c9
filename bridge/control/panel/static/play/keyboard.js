// One octave of keys. It lights the scale's notes, and a press makes a scale of any set of them.

import { button, byId, setPressed } from "../common/dom.js";
import { keyOf } from "../common/words.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

const OCTAVE = 12;

export class Keyboard {
  #link;
  /** @type {Set<number>} */
  #picked = new Set(); // None in the chromatic scale, so that the first press begins a set.
  #keys = Array.from({ length: OCTAVE }, (_, note) => {
    const colour = keyOf(note).length > 1 ? "black" : "white";
    return button(keyOf(note), () => this.#press(note), { class: colour });
  });

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    byId("keyboard").replaceChildren(...this.#keys);
  }

  /** @type {(state: State, has: Has) => void} */
  show({ scale_notes, values }, has) {
    if (!(this.#link.isCurrent && has("scale_notes", "handled"))) return;
    this.#picked = new Set(values.scale === "chromatic" ? [] : scale_notes);
    this.#light();
  }

  /** @param {number} note */
  #press(note) {
    if (!this.#picked.delete(note)) this.#picked.add(note);
    const names = [...this.#picked].map((each) => keyOf(each).replace("♯", "#"));
    this.#link.send("set", "scale", names.join(" ") || "chromatic");
    this.#light();
  }

  #light() {
    for (const [note, key] of this.#keys.entries()) setPressed(key, this.#picked.has(note));
  }
}
