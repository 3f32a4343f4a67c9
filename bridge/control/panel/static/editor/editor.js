// The editor. It opens one take at a time, and sees that no edit is lost on the way out.

import { byId } from "../common/dom.js";
import { warn } from "../common/notices.js";
import { notSaved, OpenTake } from "./open-take.js";
import { Store } from "./store.js";

/** @import { Has, State } from "../common/state.js" */
/** @import { Take } from "../takes/take-api.js" */
/** @import { Viewer } from "../takes/viewer.js" */

export class Editor {
  #viewer;
  /** @type {Map<string, Store>} */
  #stores = new Map(); // One outlives its dialog, with its undo and whatever is not saved yet.
  /** @type {OpenTake | null} */
  #open = null;
  /** @type {string[]} */
  #presets = [];

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    byId("editor-tabs").onchange = ({ target }) => {
      byId("editor-tools").dataset.shown = /** @type {HTMLInputElement} */ (target).value;
    };
    byId("viewer").addEventListener("close", () => {
      const store = this.#open?.store;
      if (store?.problem && !store.isSaved) warn(notSaved(store));
    });
    addEventListener("beforeunload", (event) => {
      if ([...this.#stores.values()].some((store) => !store.isSaved)) event.preventDefault();
    });
    addEventListener("focus", () => this.isOpen && this.#open?.store.sync());
  }

  get isOpen() {
    return Boolean(this.#open && this.#viewer.tool === this.#open.tool);
  }

  /** @type {(state: State, has: Has) => void} */
  show({ presets = [] }, has) {
    if (has("presets")) this.#presets = presets.map(({ name }) => name);
    if (has("takes_revision", "presets") && this.isOpen) this.#open?.store.sync();
  }

  /** @param {Take} take */
  open(take, isPlaying = false) {
    const onChange = () =>
      this.isOpen && this.#open?.store === store && this.#open.show(this.#presets);
    /** @type {Store} */
    const store = this.#stores.get(take.name) ?? new Store(take.name, onChange);
    this.#stores.set(take.name, store);
    this.#open = new OpenTake(this.#viewer, take, store);
    if (isPlaying) this.#viewer.play();
    store.sync();
  }
}
