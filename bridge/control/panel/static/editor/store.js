// One take's edits. A change shows at once, and waits here until pitchwire has it on the disk.

import { warn } from "../common/notices.js";
import { inPlainWords } from "../common/words.js";
import { ask, causeOf, Failure, pathOf } from "../takes/take-api.js";
import { withChanges } from "./note-changes.js";
import { inverseOf, merged } from "./patches.js";

/** @import { Grid } from "../takes/take-beats.js" */
/** @import { Changes, EditedNote } from "./note-changes.js" */
/** @import { Table } from "./patches.js" */

/**
 * @typedef {object} TakeView take_view.py makes it.
 * @property {Table} edits As edits.py describes them.
 * @property {EditedNote[]} notes Transposed and quantized.
 * @property {Grid | null} grid
 * @property {string | null} key The one that the exports state.
 * @property {string} midi The file that the notes come from.
 * @property {boolean} has_bends
 * @property {string} played_with A preset's name.
 * @property {number} curve_shift
 * @property {string} file_stem
 */

/** @typedef {{patch: Table, inverse: Table}} Step */

const RETRY_MS = 2000;

export class Store {
  /** @type {TakeView | null} */
  view = null;
  problem = ""; // Why it cannot be read, or why changes are waiting.
  #path;
  #onChange;
  /** @type {Step[]} */
  #unsent = [];
  /** @type {Step[]} */
  #unseen = []; // Saved, but not yet in the view.
  /** @type {{undo: Table[], redo: Table[]}} */
  history = { undo: [], redo: [] };
  #syncing = Promise.resolve();
  #isWaiting = false;
  #retry = 0;

  /**
   * @param {string} name
   * @param {() => void} onChange
   */
  constructor(name, onChange) {
    this.name = name;
    this.#path = pathOf(name, "edits");
    this.#onChange = onChange;
  }

  get isSaved() {
    return !this.#unsent.length;
  }

  get edits() {
    return this.#pending.reduce(merged, this.view?.edits ?? {});
  }

  get notes() {
    const { edits } = this;
    const [transpose, viewed] = [edits.transpose ?? 0, this.view?.edits ?? {}];
    let notes = (this.view?.notes ?? []).map((note) => ({
      ...note,
      number: note.number - (viewed.transpose ?? 0),
    }));
    for (const patch of this.#pending) notes = withChanges(notes, patch.notes?.[tableOf(viewed)]);
    return notes.map((note) => ({
      ...note,
      number: note.number + transpose,
      isHarmony: note.is_harmony,
    }));
  }

  get editedNoteCount() {
    const { edits } = this;
    return Object.keys(edits.notes?.[tableOf(edits)] ?? {}).length;
  }

  /** @param {Table} patch */
  change(patch) {
    const { edits } = this;
    if (JSON.stringify(merged(edits, patch)) === JSON.stringify(edits)) return this.#onChange();
    this.history.redo = [];
    this.#submit(patch, this.history.undo);
  }

  /** @param {Changes} changes With the numbers as they are shown. */
  changeNotes(changes) {
    const transpose = this.edits.transpose ?? 0;
    const stored = Object.entries(changes).map(([id, { number, ...fields }]) => [
      id,
      number === undefined ? fields : { ...fields, number: number - transpose },
    ]);
    this.change({ notes: { [tableOf(this.view?.edits ?? {})]: Object.fromEntries(stored) } });
  }

  /** @param {"undo" | "redo"} way */
  step(way) {
    const patch = this.history[way].pop();
    if (patch) this.#submit(patch, this.history[way === "undo" ? "redo" : "undo"]);
  }

  /** Sends what is waiting, and looks again. One at a time, so that no answer overtakes another. */
  sync() {
    if (this.#isWaiting) return this.#syncing;
    this.#isWaiting = true;
    this.#syncing = this.#syncing.then(async () => {
      this.#isWaiting = false;
      clearTimeout(this.#retry);
      try {
        while (this.#unsent.length) await this.#sendOne();
        [this.view, this.#unseen, this.problem] = [await ask(this.#path), [], ""];
      } catch (error) {
        this.problem = causeOf(error);
        if (!this.isSaved) this.#retry = setTimeout(() => this.sync(), RETRY_MS);
      }
      this.#onChange();
    });
    return this.#syncing;
  }

  get #pending() {
    return [...this.#unseen, ...this.#unsent].map(({ patch }) => patch);
  }

  /** @type {(patch: Table, wayBack: Table[]) => void} */
  #submit(patch, wayBack) {
    const inverse = inverseOf(this.edits, patch);
    wayBack.push(inverse);
    this.#unsent.push({ patch, inverse });
    this.#onChange();
    this.sync();
  }

  /** Sending one twice does no harm, so one that got no answer is simply kept. */
  async #sendOne() {
    const [step] = this.#unsent;
    try {
      await ask(this.#path, { method: "PATCH", body: step.patch });
      this.#unseen.push(step);
    } catch (error) {
      if (error instanceof Failure && error.mayPass) throw error;
      warn(`That change was not made. ${inPlainWords(causeOf(error))}`);
      const [undo, redo] = Object.values(this.history).map((steps) =>
        steps.filter((each) => each !== step.inverse),
      );
      this.history = { undo, redo };
    }
    this.#unsent.shift();
  }
}

/** @param {Table} edits Each conversion keeps the edits of its own notes. */
const tableOf = (edits) => edits.conversion?.id ?? "recorded";
