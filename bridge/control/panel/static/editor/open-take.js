// Joins one take's stored edits to the viewer, and the editor's buttons and keys to both.

import { all, byId, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { notesOf } from "../takes/player.js";
import { silence } from "../takes/silence.js";
import { ask, attempt, linksTo, pathOf, titleOf } from "../takes/take-api.js";
import { askName } from "../takes/take-prompts.js";
import { BeatTools } from "./beat-tools.js";
import { actionOf, buttonActions } from "./commands.js";
import { KeyTools } from "./key-tools.js";
import { bendsOf, withChanges } from "./note-changes.js";
import { Pointer } from "./pointer.js";
import { Selection } from "./selection.js";
import { TakeTools } from "./take-tools.js";

/** @import { Bend } from "../takes/player.js" */
/** @import { Take } from "../takes/take-api.js" */
/** @import { Tool, Viewer } from "../takes/viewer.js" */
/** @import { Changes, EditedNote } from "./note-changes.js" */
/** @import { Store } from "./store.js" */

export class OpenTake {
  /** @type {Tool} */
  tool;
  #viewer;
  #take;
  #selection;
  #beat;
  #key;
  #whole;
  /** @type {Changes | undefined} */
  #dragged;
  #isLoaded = false;
  #midi = "";
  #transpose = 0;
  /** @type {Map<string, Bend[]>} */
  #bends = new Map(); // Of each recorded note, by its id.

  /**
   * @param {Viewer} viewer
   * @param {Take} take
   * @param {Store} store
   */
  constructor(viewer, take, store) {
    this.#viewer = viewer;
    this.#take = take;
    this.store = store;
    const selection = new Selection(viewer, store);
    const pointer = new Pointer(selection, (changes) => {
      this.#dragged = changes;
      this.#showNotes();
    });
    this.#selection = selection;
    this.#beat = new BeatTools(selection);
    this.#key = new KeyTools(selection);
    this.#whole = new TakeTools(store);
    this.tool = {
      press: (start, event) => (this.#isLoaded ? pointer.press(start, event) : {}),
      actionOf: (key, hasShift) =>
        this.#isLoaded ? actionOf(selection, key, hasShift) : undefined,
      onMark: ([from_s, to_s]) =>
        selection.set(
          selection.all.filter(({ start_s, end_s }) => {
            const middle_s = (start_s + end_s) / 2;
            return from_s < middle_s && middle_s < to_s;
          }),
        ),
    };
    this.#connect(pointer);
    const closing = new AbortController(); // A long take's pitch line would hold up the next's.
    byId("viewer").addEventListener("close", () => closing.abort(), { once: true });
    const hasAudio = take.files.includes("audio.wav");
    viewer.open({
      title: titleOf(take),
      length_s: take.recorded_s,
      audio: hasAudio ? withToken(pathOf(take.name, "audio.wav")) : silence(take.recorded_s),
      links: linksTo(take),
      curve: hasAudio
        ? ask(pathOf(take.name, "audio.wav", "score"), { signal: closing.signal })
        : Promise.resolve([]),
      tool: this.tool,
    });
    if (!hasAudio) viewer.fail("Its audio.wav is gone, so only the notes can be heard.");
    this.#showSaving();
    selection.describe();
  }

  /** @param {string[]} presets */
  show(presets) {
    const [{ view, edits, problem }, viewer] = [this.store, this.#viewer];
    this.#isLoaded ||= Boolean(view && !problem);
    this.#showSaving();
    if (!(view && this.#isLoaded)) return;
    setText(byId("viewer-title"), titleOf({ ...this.#take, title: edits.name }));
    const { from_s = 0, to_s = Infinity, transpose = 0 } = edits;
    viewer.scene.trim = [from_s, Math.min(to_s, this.#take.recorded_s)];
    viewer.scene.curveShift = view.curve_shift + transpose - (view.edits.transpose ?? 0);
    viewer.scene.grid = view.grid;
    this.#showNotes();
    if (transpose !== this.#transpose || view.midi !== this.#midi) {
      viewer.seen.fitRows(viewer.keptNotes);
      viewer.draw();
    }
    if (view.midi !== this.#midi && view.has_bends) this.#fetchBends(view.midi);
    [this.#transpose, this.#midi] = [transpose, view.midi];
    all("[data-does=untrim]")[0].hidden = !("from_s" in edits || "to_s" in edits);
    this.#beat.show();
    this.#key.show();
    this.#whole.show(presets);
  }

  /** @param {Pointer} pointer */
  #connect(pointer) {
    const [{ store }, roll, title] = [this, byId("viewer-roll"), byId("viewer-title")];
    const actions = buttonActions(this.#selection);
    for (const button of all("[data-does]")) button.onclick = actions[String(button.dataset.does)];
    byId("editor-undo").onclick = () => store.step("undo");
    byId("editor-redo").onclick = () => store.step("redo");
    byId("editor-rename").onclick = () =>
      askName(title, String(title.textContent), async (name) => {
        store.change({ name: name || null });
        return true;
      });
    roll.onmousemove = ({ offsetX: x, offsetY: y, buttons }) => {
      if (!buttons) roll.style.cursor = this.#viewer.tool ? pointer.cursorAt({ x, y }) : "";
    };
    this.#viewer.player.bendsOf = (note) => {
      const edited = /** @type {EditedNote} */ (note);
      return note.bends ?? bendsOf(edited, this.#bends.get(edited.source ?? "") ?? []);
    };
  }

  #showNotes() {
    this.#viewer.show({ notes: withChanges(this.store.notes, this.#dragged) });
    this.#selection.describe();
  }

  #showSaving() {
    const [{ store }, { history, isSaved, problem }] = [this, this.store];
    const hasChanged = history.undo.length + history.redo.length > 0;
    const state = isSaved ? (hasChanged ? "Saved" : "") : problem ? "Not saved" : "Saving…";
    setText(byId("editor-saved"), state);
    setText(byId("editor-unsaved"), isSaved ? problem : notSaved(store));
    byId("editor-unsaved").hidden = !problem;
    byId("editor-undo", HTMLButtonElement).disabled = !history.undo.length;
    byId("editor-redo", HTMLButtonElement).disabled = !history.redo.length;
    for (const id of ["editor-tools", "editor-exports", "editor-rename"]) {
      byId(id).inert = !this.#isLoaded;
    }
  }

  /** @param {string} midi */
  #fetchBends(midi) {
    this.#bends = new Map();
    const bends = this.#bends;
    attempt("The notes play without their bends.", async () => {
      for (const note of notesOf(await ask(pathOf(this.store.name, midi, "score")))) {
        bends.set(`${Math.round(1000 * note.start_s)}-${note.number}`, note.bends ?? []);
      }
    });
  }
}

/** @param {Store} store */
export const notSaved = ({ problem }) =>
  `Your last edits are not saved yet. ${problem} Keep this page open, and it tries again.`;
