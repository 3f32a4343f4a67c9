// The selected notes, and the edits that buttons, keys and the pointer all make to them.

import { byId, setText } from "../common/dom.js";
import { warn } from "../common/notices.js";
import { counted, noteName } from "../common/words.js";
import { positionAt, timeOf } from "../takes/take-beats.js";
import * as edit from "./note-changes.js";

/** @import { Viewer } from "../takes/viewer.js" */
/** @import { Changes, EditedNote, Shift } from "./note-changes.js" */
/** @import { Store } from "./store.js" */

const NUDGE_S = 0.02;
const NEW_NOTE = { length_s: 0.4, number: 60, velocity: 90 };

export class Selection {
  /**
   * @param {Viewer} viewer
   * @param {Store} store
   */
  constructor(viewer, store) {
    this.viewer = viewer;
    this.store = store;
  }

  get all() {
    return /** @type {EditedNote[]} */ (this.viewer.scene.notes);
  }

  get notes() {
    return this.all.filter(({ id }) => this.viewer.scene.selected.has(id));
  }

  /** @param {{id: string}[]} notes */
  set(notes) {
    this.viewer.show({ selected: new Set(notes.map(({ id }) => id)) });
    this.describe();
  }

  describe() {
    const [{ notes }, [note]] = [this, this.notes];
    const times = note && `${note.start_s.toFixed(2)} to ${note.end_s.toFixed(2)} s`;
    const one = note ? `${noteName(note.number)}, ${times}` : "";
    const text = notes.length > 1 ? `${counted(notes.length, "note")} selected` : one;
    setText(byId("editor-selection"), text);
  }

  /**
   * Makes the edit, selects what came of it, and plays it.
   * @param {Changes} changes
   */
  apply(changes) {
    this.store.changeNotes(changes);
    this.set(Object.keys(changes).map((id) => ({ id })));
    this.#show(this.notes[0]);
  }

  /**
   * Moves any time as far as from one time to the other: by whole steps, while it is quantized.
   * @type {(from_s: number, to_s: number) => Shift}
   */
  shift(from_s, to_s) {
    const [{ grid }, step] = [this.viewer.scene, this.#step];
    if (!(grid && step)) return (time_s) => time_s + to_s - from_s;
    const beats = step * Math.round((positionAt(grid, to_s) - positionAt(grid, from_s)) / step);
    return (time_s) => timeOf(grid, positionAt(grid, time_s) + beats);
  }

  /** @type {(way: number, isAdded?: boolean) => void} */
  step(way, isAdded = false) {
    const [{ all, notes }, { at_s }] = [this, this.viewer];
    const edge = way > 0 ? notes.at(-1) : notes[0];
    const near = all.find(({ end_s }) => end_s > at_s) ?? all.at(-1);
    const next = edge ? (all[all.indexOf(edge) + way] ?? edge) : near;
    if (!next) return warn("There are no notes. Add makes one.");
    this.set(isAdded ? [...notes, next] : [next]);
    this.#show(next);
  }

  /** @param {number} semitones */
  retune(semitones) {
    this.#withNotes((notes) => this.apply(edit.moved(notes, semitones, Number, Infinity)));
  }

  /** @type {(way: number, isResizing: boolean) => void} */
  nudge(way, isResizing) {
    this.#withNotes((notes) => {
      const [{ start_s }, { length_s }] = [notes[0], this.viewer.seen];
      const shift = this.shift(start_s, start_s + way * (this.#stepAt(start_s) || NUDGE_S));
      const change = isResizing
        ? edit.resized(notes, "end", shift, length_s)
        : edit.moved(notes, 0, shift, length_s);
      this.apply(change);
    });
  }

  remove() {
    this.#withNotes((notes) => {
      this.apply(edit.removed(notes));
      this.viewer.seek(notes[0].start_s); // The next to be selected is then the next note.
    });
  }

  split() {
    const { at_s } = this.viewer;
    /** @param {EditedNote} note */
    const isUnder = ({ start_s, end_s }) =>
      at_s > start_s + edit.SHORTEST_S && at_s < end_s - edit.SHORTEST_S;
    const notes = this.notes.length ? this.notes : this.all.filter(isUnder);
    const long = notes.filter(({ start_s, end_s }) => end_s - start_s >= 2 * edit.SHORTEST_S);
    if (!long.length) return warn(notes.length ? "That is too short to split." : SELECT_FIRST);
    const halves = long.map((note) =>
      edit.split(note, isUnder(note) ? at_s : (note.start_s + note.end_s) / 2),
    );
    this.apply(Object.assign({}, ...halves));
  }

  join() {
    this.#withNotes((notes) => {
      const later = this.all.slice(this.all.indexOf(notes[0]) + 1);
      const next = later.find(({ is_harmony }) => !is_harmony === !notes[0].is_harmony);
      if (notes.length === 1 && next) notes.push(next);
      if (notes.length > 1) this.apply(edit.joined(notes));
      else warn("There is no later note to join it to.");
    });
  }

  /** @type {(at_s?: number, number?: number) => void} */
  add(at_s = this.notes.at(-1)?.end_s ?? this.viewer.at_s, number = undefined) {
    const [{ grid }, step, { length_s }] = [this.viewer.scene, this.#step, this.viewer.seen];
    const line_s =
      grid && step && timeOf(grid, step * Math.floor(positionAt(grid, at_s) / step + 0.2));
    const start_s = Math.max(Math.min(line_s || at_s, length_s - 5 * edit.SHORTEST_S), 0);
    const near = this.all.findLast((note) => note.start_s <= start_s) ?? this.all[0] ?? NEW_NOTE;
    const next = this.all.find((note) => note.start_s > start_s + 2 * edit.SHORTEST_S);
    const usual_s = this.#stepAt(start_s) || NEW_NOTE.length_s;
    const end_s = Math.min(start_s + usual_s, next?.start_s ?? length_s);
    this.apply(
      edit.added({ start_s, end_s, number: number ?? near.number, velocity: near.velocity }),
    );
  }

  trim() {
    const { part } = this.viewer;
    if (!part) return warn("First drag along the ruler, or select the notes to keep.");
    this.store.change({ from_s: part[0] || null, to_s: part[1] });
    this.viewer.mark(null);
    this.set([]);
  }

  /** In beats, or 0 if it is not quantized. */
  get #step() {
    const [, value, triplet] = /(\d+)(t?)$/.exec(this.store.edits.quantize ?? "") ?? [];
    return value ? (4 / Number(value)) * (triplet ? 2 / 3 : 1) : 0;
  }

  /** @param {number} time_s */
  #stepAt(time_s) {
    const [{ grid }, step] = [this.viewer.scene, this.#step];
    return grid && step ? timeOf(grid, positionAt(grid, time_s) + step) - time_s : 0;
  }

  /** @param {(notes: EditedNote[]) => void} act */
  #withNotes(act) {
    if (this.notes.length) act(this.notes);
    else warn(SELECT_FIRST);
  }

  /** @param {EditedNote | undefined} note */
  #show(note) {
    if (!note) return;
    const { seen, player } = this.viewer;
    player.audition(note);
    this.viewer.browse(() => {
      if (note.end_s < seen.from_s || note.start_s > seen.from_s) seen.reveal(note.start_s);
      seen.revealRow(note.number);
    });
  }
}

const SELECT_FIRST = "Select a note first.";
