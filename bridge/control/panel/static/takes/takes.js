// The library: every take, to find, name, star, delete and open.

import { byId, setText } from "../common/dom.js";
import { tell, warn } from "../common/notices.js";
import { counted } from "../common/words.js";
import { Editor } from "../editor/editor.js";
import { ask, attempt, causeOf, pathOf, titleOf } from "./take-api.js";
import { matching, TakeList } from "./take-list.js";
import { isSure } from "./take-prompts.js";

/** @import { Has, State } from "../common/state.js" */
/** @import { Take } from "./take-api.js" */
/** @import { Viewer } from "./viewer.js" */

/** @typedef {{takes_revision: number | null}} TakesState */
/** @typedef {{folder: string, version: string, takes: Take[], deleted_count: number}} Listing */

const LOOK_MS = 2000; // For changes that were made in the folder by hand.
/** @type {Record<string, string>} */
const NONE = {
  all: "None yet. Record starts one, and Capture saves what you have just played.",
  starred: "None is starred. Press the star beside a take.",
  deleted: "Nothing has been deleted in the last 30 days.",
};

export class Takes {
  #editor;
  #search = byId("take-search", HTMLInputElement);
  #shelf = "all";
  /** @type {Listing | null} */
  #listing = null;
  /** @type {Take[]} */
  #trash = [];
  /** @type {Map<string, Take>} */
  #justDeleted = new Map(); // They keep their rows, to be undone there.
  #problem = "";
  #looking = Promise.resolve();
  #isWaiting = false;
  #list = new TakeList({
    open: (take) => this.#editor.open(take),
    label: (take, patch) => this.#label(take, patch),
    remove: (take) => this.#remove(take),
    restore: (take) => this.#restore(take),
  });

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#editor = new Editor(viewer);
    this.#search.oninput = () => this.#filter();
    byId("take-shelf").onchange = ({ target }) => {
      this.#shelf = /** @type {HTMLInputElement} */ (target).value;
      this.#filter();
      this.#look();
    };
    byId("erase-takes").onclick = () => this.#erase();
    const lookIfSeen = () => this.#isSeen && this.#look();
    setInterval(lookIfSeen, LOOK_MS);
    new ResizeObserver(lookIfSeen).observe(byId("takes"));
    byId("viewer").addEventListener("close", lookIfSeen);
  }

  /** @type {(state: State, has: Has) => void} */
  show(state, has) {
    this.#editor.show(state, has);
    if (has("takes_revision") && !this.#editor.isOpen) this.#look();
  }

  /** @param {string} name */
  async open(name, { isPlaying = false } = {}) {
    const find = () => this.#listing?.takes.find((each) => each.name === name);
    if (!find()?.is_whole) await this.#look();
    const take = find();
    if (take) this.#editor.open(take, isPlaying);
    else warn(this.#problem || `The take "${name}" is gone. It may have been moved or deleted.`);
  }

  get #isSeen() {
    const isLinked = !document.body.classList.contains("offline");
    return isLinked && !(document.hidden || byId("takes").hidden || this.#editor.isOpen);
  }

  /** One look at a time, and one more for all who ask meanwhile. */
  #look() {
    if (this.#isWaiting) return this.#looking;
    this.#isWaiting = true;
    this.#looking = this.#looking.then(async () => {
      this.#isWaiting = false;
      try {
        const news = await ask("/takes", { query: `version=${this.#listing?.version}` });
        const isTrashStale = this.#trash.length !== this.#listing?.deleted_count || news;
        if (this.#shelf === "deleted" && isTrashStale) this.#trash = await ask("/deleted");
        else if (!news && !this.#problem) return;
        [this.#listing, this.#problem] = [news ?? this.#listing, ""];
        if (this.#shelf !== "deleted") this.#trash = [];
      } catch (error) {
        this.#problem = `The takes cannot be listed. ${causeOf(error)}`;
      }
      this.#draw();
    });
    return this.#looking;
  }

  #filter() {
    this.#justDeleted.clear();
    this.#list.startOver();
    this.#draw();
  }

  #draw() {
    const { takes = [], folder = "" } = this.#listing ?? {};
    const isTrash = this.#shelf === "deleted";
    if (this.#justDeleted.size) {
      for (const { name, stamp } of takes) {
        if (this.#justDeleted.get(name)?.stamp !== stamp) this.#justDeleted.delete(name);
      }
    }
    const kept = takes.filter(({ name }) => !this.#justDeleted.has(name));
    const all = [...kept, ...this.#justDeleted.values()].sort((a, b) => b.saved_s - a.saved_s);
    const shelved = this.#shelf === "starred" ? all.filter((take) => take.is_starred) : all;
    const shown = matching(isTrash ? this.#trash : shelved, this.#search.value);
    this.#list.show(shown, isTrash);
    const search = this.#search.value.trim();
    const none = search ? `No take matches "${search}".` : NONE[this.#shelf];
    const count = counted(shown.filter(({ slot }) => isTrash || !slot).length, "take");
    setText(byId("take-count"), shown.length ? count : "");
    setText(byId("no-takes"), (!this.#listing && this.#problem) || none);
    setText(byId("takes-folder"), folder);
    byId("no-takes").hidden = shown.length > 0;
    byId("trash-tools").hidden = !(isTrash && this.#trash.length);
  }

  /** @type {(take: Take, patch: object) => Promise<boolean>} */
  #label(take, body) {
    return attempt(`"${titleOf(take)}" was not changed.`, async () => {
      await ask(pathOf(take.name, "edits"), { method: "PATCH", body });
      await this.#look();
    });
  }

  /** @param {Take} take */
  #remove(take) {
    return attempt(`"${titleOf(take)}" was not deleted.`, async () => {
      const { slot } = await ask(pathOf(take.name), { method: "DELETE" });
      this.#justDeleted.set(take.name, { ...take, slot });
      this.#draw();
      tell(`Deleted "${titleOf(take)}". It stays under Deleted for 30 days.`);
    });
  }

  /** @param {Take} take */
  #restore(take) {
    return attempt(`"${titleOf(take)}" was not brought back.`, async () => {
      await ask(`/deleted/${take.slot}`, { method: "POST" });
      await this.#look();
      this.#justDeleted.delete(take.name);
      this.#draw();
      tell(`Brought back "${titleOf(take)}".`);
    });
  }

  async #erase() {
    const takes = counted(this.#trash.length, "deleted take");
    if (!(await isSure(`Erase ${takes} for good? This cannot be undone.`, "Erase"))) return;
    await attempt("They were not all erased.", () => ask("/deleted", { method: "DELETE" }));
    this.#look();
  }
}
