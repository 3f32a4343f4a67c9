// Choosing, reverting and saving presets.

import { button, byId, reveal, setPressed, setText } from "../common/dom.js";
import { openDialog } from "../common/views.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

export class Presets {
  #link;
  /** @type {State["presets"]} */
  #listed = [];
  #current = "";
  #name = byId("save-name", HTMLInputElement);

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    byId("previous").onclick = () => link.send("step", -1);
    byId("next").onclick = () => link.send("step", 1);
    byId("revert").onclick = () => link.send("preset", this.#current);
    addEventListener("focus", () => link.ask("presets")); // A file may have been edited meanwhile.

    const dialog = byId("save-dialog", HTMLDialogElement);
    const name = this.#name;
    const onName = () => {
      this.#nameTheButton();
      setText(byId("save-problem"), "");
    };
    name.oninput = onName;
    byId("save").onclick = () => {
      name.value = this.owns(this.#current) ? this.#current : "";
      onName();
      openDialog(dialog);
      name.select();
    };
    byId("save-cancel").onclick = () => dialog.close();
    dialog.onsubmit = async (event) => {
      event.preventDefault(); // It stays open until the preset is saved.
      const refusal = await link.ask("save", name.value, this.owns(name.value));
      if (!refusal) return dialog.close();
      setText(byId("save-problem"), refusal);
      link.ask("presets"); // The name may be that of a preset that this page has not seen.
    };
  }

  /** @type {(state: State, has: Has) => void} */
  show(state, has) {
    if (has("presets")) this.#list(state);
    if (!has("presets", "values")) return;
    const { preset, edits } = state;
    const isNew = has("presets") || preset !== this.#current;
    this.#current = preset;
    document.title = `${preset} · pitchwire`;
    setText(byId("preset"), preset);
    byId("edited").hidden = !edits.length;
    const isListed = this.#listed.some(({ name }) => name === preset);
    byId("revert", HTMLButtonElement).disabled = !(edits.length && isListed);
    const list = byId("presets");
    for (const each of list.querySelectorAll("button")) {
      setPressed(each, each.value === preset);
      if (isNew && each.value === preset) reveal(each, list);
    }
  }

  /**
   * Whether it is the name of one of the user's own presets.
   * @param {string} typed
   */
  owns(typed) {
    const wanted = typed.trim().toLowerCase();
    return this.#listed.some((each) => !each.is_built_in && each.name.toLowerCase() === wanted);
  }

  #nameTheButton() {
    setText(byId("save-confirm"), this.owns(this.#name.value) ? "Replace" : "Save");
  }

  /** @param {State} state */
  #list({ presets, preset_problems }) {
    byId("preset-problems").hidden = !preset_problems.length;
    setText(byId("preset-problems"), preset_problems.join("\n"));
    // New buttons would lose the focus, and a click that is under way.
    if (JSON.stringify(presets) === JSON.stringify(this.#listed)) return;
    this.#listed = presets;
    this.#nameTheButton();
    const buttons = presets.map(({ name, description, is_built_in }) => {
      // Choosing the lit one again would drop the edits, which is for Revert to do.
      const choose = () => name === this.#current || this.#link.send("preset", name);
      const kind = is_built_in ? "built-in" : "own";
      return button(name, choose, { value: name, title: description, class: kind });
    });
    byId("presets").replaceChildren(...buttons);
  }
}
