// Choosing, reverting and saving presets.

import { byId, element, setText } from "./dom.js";

export class Presets {
  #send;
  #listed = [];
  #current = "";

  constructor(send) {
    this.#send = send;
    byId("previous").onclick = () => send("step", -1);
    byId("next").onclick = () => send("step", 1);
    byId("revert").onclick = () => send("preset", this.#current);
    addEventListener("focus", () => send("presets")); // A file may have been edited meanwhile.

    const [dialog, name] = [byId("save-dialog"), byId("save-name")];
    name.oninput = () => setText(byId("save-confirm"), this.owns(name.value) ? "Replace" : "Save");
    byId("save").onclick = () => {
      name.value = this.owns(this.#current) ? this.#current : "";
      name.oninput();
      dialog.showModal();
      name.select();
    };
    byId("save-cancel").onclick = () => dialog.close();
    dialog.onsubmit = () => send("save", name.value, this.owns(name.value));
  }

  list({ presets, preset_problems }) {
    byId("preset-problems").hidden = !preset_problems.length;
    setText(byId("preset-problems"), preset_problems.join("\n"));
    // New buttons would lose the focus, and a click that is under way.
    if (JSON.stringify(presets) === JSON.stringify(this.#listed)) return;
    this.#listed = presets;
    const buttons = presets.map(({ name, description, is_built_in }) => {
      const kind = is_built_in ? "built-in" : "own";
      const button = element("button", { value: name, title: description, class: kind }, name);
      button.onclick = () => this.#send("preset", name);
      return button;
    });
    byId("presets").replaceChildren(...buttons);
  }

  show({ preset, edits }) {
    this.#current = preset;
    document.title = `${preset} · pitchwire`;
    setText(byId("preset"), preset);
    byId("edited").hidden = !edits.length;
    byId("revert").disabled = !edits.length || !this.#listed.some(({ name }) => name === preset);
    for (const button of byId("presets").children) {
      button.setAttribute("aria-pressed", button.value === preset);
    }
  }

  owns(typed) {
    const wanted = typed.trim().toLowerCase();
    return this.#listed.some((each) => !each.is_built_in && each.name.toLowerCase() === wanted);
  }
}
