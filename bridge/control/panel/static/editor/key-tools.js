// The key, fitting notes to it, and transposing.

import { byId } from "../common/dom.js";
import { tell, warn } from "../common/notices.js";
import { counted } from "../common/words.js";
import { countBefore } from "../takes/take-beats.js";
import { fillField, fillMenu, onField, onMenu } from "./fields.js";
import { fitted } from "./note-changes.js";

/** @import { EditedNote } from "./note-changes.js" */
/** @import { Selection } from "./selection.js" */

const TONICS = "C C# D D# E F F# G G# A A# B".split(" ");
/** @type {Record<string, {names: string[], steps: number[]}>} */
const MODES = {
  major: { names: "C D♭ D E♭ E F F♯ G A♭ A B♭ B".split(" "), steps: [0, 2, 4, 5, 7, 9, 11] },
  minor: { names: "C C♯ D E♭ E F F♯ G G♯ A B♭ B".split(" "), steps: [0, 2, 3, 5, 7, 8, 10] },
};
const KEYS = Object.keys(MODES).flatMap((mode) => TONICS.map((tonic) => `${tonic} ${mode}`));

/** @type {(key: string) => [tonic: number, mode: string]} */
const partsOf = (key) => [TONICS.indexOf(key.split(" ")[0]), key.split(" ")[1]];

/** @param {string} key */
function nameOf(key) {
  const [tonic, mode] = partsOf(key);
  return `${MODES[mode].names[tonic]} ${mode}`;
}

/** @type {(key: string, semitones: number) => string} */
function transposed(key, semitones) {
  const [tonic, mode] = partsOf(key);
  return `${TONICS.at((tonic + semitones) % 12)} ${mode}`;
}

export class KeyTools {
  #selection;

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    const { store, viewer } = selection;
    onMenu("editor-key", (key) =>
      store.change({ key: key ? transposed(key, -(store.edits.transpose ?? 0)) : null }),
    );
    onField("editor-transpose", "Transpose", (semitones) => {
      store.change({ transpose: semitones || null });
      const [first] = viewer.keptNotes;
      if (first) viewer.player.audition(first);
    });
    byId("editor-fit").onclick = () => this.#fit();
  }

  show() {
    const { edits, view } = this.#selection.store;
    const found = view?.key && !view.edits.key ? `Auto (${nameOf(view.key)})` : "Auto";
    const choices = [["", found], ...KEYS.map((key) => [key, nameOf(key)])];
    fillMenu("editor-key", choices, this.#chosen);
    fillField("editor-transpose", edits.transpose ?? 0);
  }

  get #chosen() {
    const { key, transpose = 0 } = this.#selection.store.edits;
    return key ? transposed(key, transpose) : "";
  }

  #fit() {
    const selection = this.#selection;
    const key = this.#chosen || selection.store.view?.key;
    if (!key) return warn("The notes point to no key. Choose one first.");
    const [tonic, mode] = partsOf(key);
    const scale = new Set(MODES[mode].steps.map((step) => (tonic + step) % 12));
    const notes = selection.notes.length ? selection.notes : selection.all;
    const changes = fitted(notes, scale, (note) => this.#isSharp(note));
    const count = Object.keys(changes).length;
    if (count) selection.apply(changes);
    tell(
      count
        ? `Moved ${counted(count, "note")} into ${nameOf(key)}.`
        : `They are all in ${nameOf(key)} already.`,
    );
  }

  /** @param {EditedNote} note Whether most of it was played above its number. */
  #isSharp({ from_s = 0, to_s = 0, number }) {
    const { curve, curveShift } = this.#selection.viewer.scene;
    const edges = [from_s, to_s].map((time_s) => countBefore(curve, ([at_s]) => at_s, time_s));
    const played = curve.slice(...edges);
    return (
      2 * played.filter(([, pitch]) => (pitch ?? 0) + curveShift > number).length > played.length
    );
  }
}
