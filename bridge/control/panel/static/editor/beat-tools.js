// Tempo, metre, downbeat and quantizing.

import { byId } from "../common/dom.js";
import { tell, warn } from "../common/notices.js";
import { ask, attempt, pathOf } from "../takes/take-api.js";
import { fillField, fillMenu, onField, onMenu } from "./fields.js";

/** @import { Table } from "./patches.js" */
/** @import { Selection } from "./selection.js" */

const METRES = "2/4 3/4 4/4 5/4 6/4 7/4 2/2 3/2 3/8 5/8 6/8 7/8 9/8 12/8".split(" ");
const STEPS = "1/4 1/8 1/16 1/32 1/4t 1/8t 1/16t".split(" ");
const UNQUANTIZED = { quantize: null, strength: null, swing: null };
const OWN_GRID = { bpm: null, beats_s: null, metre: null, downbeat_s: null, ...UNQUANTIZED };

export class BeatTools {
  #selection;

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    const { store, viewer } = selection;
    onField("editor-bpm", "Tempo", (bpm) => {
      const first_s = Math.max(viewer.keptNotes[0]?.start_s ?? 0, 0);
      const downbeat_s = store.view?.grid?.downbeat_s ?? first_s;
      store.change(bpm === null ? OWN_GRID : { bpm, downbeat_s, beats_s: null });
    });
    byId("editor-find").onclick = () => this.#findAnd({});
    onMenu("editor-metre", (metre) => this.#onGrid({ metre }));
    byId("editor-downbeat").onclick = () => {
      const at_s = selection.notes[0]?.start_s ?? viewer.at_s;
      this.#onGrid({ downbeat_s: Math.max(at_s, 0) });
    };
    onMenu("editor-quantize", (quantize) => {
      if (!quantize) store.change(UNQUANTIZED);
      else this.#onGrid({ quantize, ...(quantize.endsWith("t") ? { swing: null } : {}) });
    });
    onField("editor-strength", "Strength", (strength) => store.change({ strength }));
    onField("editor-swing", "Swing", (swing) => store.change({ swing }));
  }

  show() {
    const { edits, view } = this.#selection.store;
    const [metre, step] = [edits.metre ?? view?.grid?.metre ?? "", edits.quantize ?? ""];
    fillField("editor-bpm", edits.bpm ?? view?.grid?.bpm);
    const metres = [...new Set([...METRES, metre])].map((each) => [each, each || "none"]);
    fillMenu("editor-metre", metres, metre);
    const steps = [...new Set(["", ...STEPS, step])];
    const named = steps.map((each) => [each, each.replace("t", " triplet") || "Off"]);
    fillMenu("editor-quantize", named, step);
    fillField("editor-strength", edits.strength ?? 100);
    fillField("editor-swing", edits.swing ?? 50);
    labelOf("editor-strength").hidden = !step;
    labelOf("editor-swing").hidden = !step || step.endsWith("t");
  }

  /** @param {Table} patch It needs a grid, so one is found if there is none. */
  #onGrid(patch) {
    const { store } = this.#selection;
    if (store.view?.grid || store.edits.bpm) store.change(patch);
    else this.#findAnd(patch);
  }

  /** @param {Table} patch */
  async #findAnd(patch) {
    const [{ store }, find] = [this.#selection, byId("editor-find", HTMLButtonElement)];
    find.disabled = true;
    tell("Finding the tempo…");
    await attempt("No tempo was found.", async () => {
      await store.sync();
      const { is_clear, ...grid } = await ask(pathOf(store.name, "beats"));
      store.change({ ...grid, bpm: null, ...patch });
      await store.sync();
      const { bpm, metre } = store.view?.grid ?? {};
      if (store.problem || !bpm) return; // The editor says why.
      const found = `${Number(bpm.toFixed(1))} BPM in ${metre}`;
      if (is_clear) tell(`Found ${found}.`);
      else warn(`There is no clear pulse. ${found} is a guess: type the tempo if you know it.`);
    });
    find.disabled = false;
    store.sync(); // After a failure, the menus show what holds.
  }
}

/** @param {string} id */
const labelOf = (id) => /** @type {HTMLElement} */ (byId(id).parentElement);
