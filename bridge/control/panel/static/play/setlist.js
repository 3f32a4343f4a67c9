// The set list: the place in it, what comes next, and making and ordering it.

import { all, button, byId, element, reveal, setPressed, setText } from "../common/dom.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

export class SetList {
  #link;
  #adder = byId("song-add", HTMLSelectElement);
  /** @type {string[]} */
  #names = [];
  /** @type {string[]} */
  #cleared = [];
  #focusOn = ""; // The label of a moved song's button, which is made anew.

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    byId("show-presets").onclick = () => showPane(false);
    byId("show-setlist").onclick = () => showPane(true);
    byId("songs-edit").onclick = () => edit(!byId("setlist").classList.contains("editing"));
    byId("song-confirm").onclick = () => link.send("add_song", this.#adder.value);
    byId("songs-clear").onclick = () => {
      this.#cleared = this.#names;
      link.send("clear_songs");
    };
    byId("songs-undo").onclick = () => {
      for (const name of this.#cleared.splice(0)) link.send("add_song", name);
    };
  }

  /** @type {(state: State, has: Has) => void} */
  show({ setlist, presets, preset }, has) {
    const { names, position, next_name, place } = setlist;
    if (has("presets")) {
      const chosen = this.#adder.value || preset;
      this.#adder.replaceChildren(...presets.map(({ name }) => new Option(name, name)));
      if (presets.some(({ name }) => name === chosen)) this.#adder.value = chosen;
    }
    if (!has("setlist", "preset")) return;
    // One that was made elsewhere is shown, ready to play.
    const isMadeHere = this.#names.length > 0 || !byId("setlist").hidden;
    if (!(names.length && isMadeHere)) edit(!names.length);
    if (names.length && !isMadeHere) showPane(true);
    const next = next_name ? `next: ${next_name}` : "the last song";
    setText(byId("coming"), names.length ? `${place} · ${next}` : "");
    byId("no-songs").hidden = names.length > 0;
    byId("songs-edit").hidden = byId("songs-clear").hidden = !names.length;
    byId("songs-undo").hidden = names.length > 0 || !this.#cleared.length;

    const list = byId("songs");
    const hasGrown = isMadeHere && names.length > this.#names.length;
    if (JSON.stringify(names) !== JSON.stringify(this.#names)) this.#list(names);
    const songs = all(".song", list);
    for (const [index, song] of songs.entries()) {
      setPressed(song, index === position && names[index] === preset);
    }
    const shown = hasGrown ? songs.at(-1) : songs[position ?? 0];
    if (shown && !list.contains(document.activeElement)) reveal(shown, list);
  }

  /** @param {string[]} names */
  #list(names) {
    this.#names = names;
    byId("songs").replaceChildren(...names.map((name, index) => this.#row(name, index)));
    all("#songs button")
      .find(({ ariaLabel }) => ariaLabel === this.#focusOn)
      ?.focus();
    this.#focusOn = "";
  }

  /** @type {(name: string, index: number) => HTMLElement} */
  #row(name, index) {
    // Until pitchwire has answered, the places that this page knows may be out of date.
    /** @param {unknown[]} command */
    const send = (...command) => this.#link.isCurrent && this.#link.send(...command);
    /** @type {(sign: string, verb: string, step: number) => HTMLElement} */
    const mover = (sign, verb, step) => {
      const move = () => {
        this.#focusOn = `Move song ${index + step + 1} ${verb}`;
        send("move_song", index, index + step);
      };
      const label = { class: "tool", "aria-label": `Move song ${index + 1} ${verb}` };
      return Object.assign(button(sign, move, label), { disabled: !this.#names[index + step] });
    };
    const song = button(name, () => song.ariaPressed === "true" || send("song", index), {
      class: "song",
    });
    const removal = { class: "tool", "aria-label": `Remove song ${index + 1}` };
    const remove = button("✕", () => send("remove_song", index), removal);
    return element("li", {}, song, mover("↑", "up", -1), mover("↓", "down", 1), remove);
  }
}

/** @param {boolean} isSetList */
function showPane(isSetList) {
  byId("setlist").hidden = !isSetList;
  byId("preset-pane").hidden = isSetList;
  setPressed(byId("show-setlist"), isSetList);
  setPressed(byId("show-presets"), !isSetList);
}

/** @param {boolean} isEditing */
function edit(isEditing) {
  byId("setlist").classList.toggle("editing", isEditing);
  setText(byId("songs-edit"), isEditing ? "Done" : "Edit");
}
