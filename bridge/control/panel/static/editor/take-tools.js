// What is done with the take as a whole: converting it again, reverting it, and exporting it.

import { all, byId, element, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { tell, warn } from "../common/notices.js";
import { counted } from "../common/words.js";
import { ask, attempt, pathOf } from "../takes/take-api.js";
import { isSure } from "../takes/take-prompts.js";
import { fillMenu } from "./fields.js";

/** @import { Store } from "./store.js" */

const LABELS = ["format", "name", "is_starred"];
/** @type {WeakSet<Store>} */
const converting = new WeakSet();

export class TakeTools {
  #store;
  #menu = byId("editor-preset", HTMLSelectElement);
  /** @type {string | null} */
  #inUse = null;

  /** @param {Store} store */
  constructor(store) {
    this.#store = store;
    byId("editor-convert").onclick = () => this.#convert(this.#menu.value);
    byId("editor-revert").onclick = () => this.#revert();
    for (const button of all("[data-export]")) {
      const kind = String(button.dataset.export);
      button.onclick = () => this.#export(kind);
      button.ondragstart = (event) => this.#dragOut(event, kind);
    }
  }

  /** @param {string[]} presets */
  show(presets) {
    const { edits, view } = this.#store;
    const inUse = edits.conversion?.preset ?? "";
    const names = [...new Set([...presets, inUse])].filter(Boolean);
    const recorded = view?.played_with ? `As recorded (${view.played_with})` : "As recorded";
    const choices = [["", recorded], ...names.map((name) => [name, name])];
    fillMenu("editor-preset", choices, inUse === this.#inUse ? this.#menu.value : inUse);
    this.#inUse = inUse;
    const [convert, isBusy] = [
      byId("editor-convert", HTMLButtonElement),
      converting.has(this.#store),
    ];
    convert.disabled = isBusy;
    setText(convert, isBusy ? "Converting…" : "Convert again");
    byId("editor-revert", HTMLButtonElement).disabled = !this.#editNames.length;
  }

  get #editNames() {
    return Object.keys(this.#store.edits).filter((name) => !LABELS.includes(name));
  }

  /** @param {string} preset None for the notes that were recorded. */
  async #convert(preset) {
    const store = this.#store;
    if (!(preset || store.edits.conversion)) return warn("Choose another preset first.");
    const count = store.editedNoteCount;
    const warning = `Your edits to ${counted(count, "note")} would be lost, as the new notes replace these. Undo brings them back.`;
    if (count && !(await isSure(warning, "Convert"))) return;
    converting.add(store);
    store.sync();
    await attempt("It was not converted.", async () => {
      const options = { method: "POST", body: { preset } };
      const conversion = preset ? await ask(pathOf(store.name, "conversions"), options) : null;
      store.change({ conversion });
      await store.sync();
      const notes = counted(store.view?.notes.length ?? 0, "note");
      tell(preset ? `The preset "${preset}" gave ${notes}.` : `Back to the recording's ${notes}.`);
    });
    converting.delete(store);
    store.sync();
  }

  async #revert() {
    if (!(await isSure("Drop every edit, and have the take as it was recorded?", "Revert"))) return;
    this.#store.change(Object.fromEntries(this.#editNames.map((name) => [name, null])));
  }

  /** @param {string} kind */
  #export(kind) {
    const [store, path] = [this.#store, pathOf(this.#store.name, `export.${kind}`)];
    return attempt("It was not exported.", async () => {
      await store.sync();
      if (store.problem) throw new Error(store.problem);
      const doubts = await ask(path, { query: "check" });
      element("a", { href: withToken(path), download: "" }).click();
      tell(`Exported "${store.view?.file_stem}.${kind}".`);
      for (const doubt of doubts) warn(doubt);
    });
  }

  /** @type {(event: DragEvent, kind: string) => void} */
  #dragOut(event, kind) {
    const { name, view, problem } = this.#store;
    if (problem || !view || !event.dataTransfer) {
      event.preventDefault();
      return warn(`It cannot be dragged out. ${problem}`);
    }
    const address = new URL(withToken(pathOf(name, `export.${kind}`)), location.href);
    event.dataTransfer.setData("DownloadURL", `audio/midi:${view.file_stem}.${kind}:${address}`);
    event.dataTransfer.effectAllowed = "copy";
  }
}
