// Leads a player through a calibration, shows what was heard, and saves it as a preset.

import { byId, element, setText } from "./dom.js";
import { noteName } from "./words.js";

export class Calibrate {
  #dialog = byId("calibration");
  #name = byId("calibration-name");
  #stage = null;

  // `owns` tells whether a name is that of one of the user's presets.
  constructor(send, owns, holdSound) {
    const start = () => {
      this.#show({ stage: "starting" });
      send("calibrate");
      if (!this.#dialog.open) this.#dialog.showModal();
      byId("calibration-cancel").focus();
      holdSound(true);
    };
    byId("calibrate").onclick = start;
    byId("calibration-again").onclick = () => {
      send("cancel_calibration");
      start();
    };
    byId("calibration-cancel").onclick = () => this.close();
    this.#dialog.onclose = () => {
      if (this.#dialog.open) return;
      send("cancel_calibration");
      holdSound(false);
    };
    this.#name.oninput = () =>
      setText(byId("calibration-save"), owns(this.#name.value) ? "Replace preset" : "Save preset");
    this.#dialog.onsubmit = (event) => {
      event.preventDefault(); // It stays open in case the name is refused.
      send("save_calibration", this.#name.value, owns(this.#name.value));
    };
  }

  close() {
    this.#dialog.close();
  }

  show({ calibration, is_demo }, has, trace) {
    byId("calibrate").hidden = is_demo;
    if (!this.#dialog.open) return;
    if (has("calibration") && calibration) this.#show(calibration);
    if (trace) {
      setText(byId("calibration-level"), byId("level-text").textContent);
      setText(byId("calibration-note"), trace.tuning ? noteName(trace.tuning[1]) : "–");
    }
  }

  #show({ stage, steps = [], step, progress, rows = [], warnings = [], problem, name }) {
    if (stage === "saved") return this.close();
    const isNew = stage !== this.#stage;
    this.#stage = stage;
    for (const part of this.#dialog.querySelectorAll("[data-stages]")) {
      part.hidden = !part.dataset.stages.split(" ").includes(stage);
    }
    const list = byId("calibration-steps");
    if (isNew) list.replaceChildren(...steps.map((text) => element("li", {}, text)));
    for (const [index, item] of [...list.children].entries()) {
      item.setAttribute("aria-current", index === step && "step");
    }
    const status = { listening: steps[step], analysing: "That is enough. Working it out…" };
    setText(byId("calibration-status"), status[stage] ?? "");
    if (progress === undefined) byId("calibration-progress").removeAttribute("value");
    else byId("calibration-progress").value = progress;
    setText(byId("calibration-problem"), problem ?? warnings.join("\n"));
    if (isNew && stage === "found") {
      const cells = rows.flatMap(([heading, text]) =>
        heading
          ? [element("dt", {}, heading), element("dd", {}, text)]
          : [element("dd", { class: "aside" }, text)],
      );
      byId("calibration-rows").replaceChildren(...cells);
      this.#name.value = name;
      this.#name.oninput();
      byId("calibration-save").focus();
    }
  }
}
