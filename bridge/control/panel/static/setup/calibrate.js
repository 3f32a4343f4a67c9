// Leads a player through a calibration, shows what was heard, and saves it as a preset.

import { all, byId, element, setAttributes, setText } from "../common/dom.js";
import { openDialog } from "../common/views.js";
import { noteName } from "../common/words.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State, Trace } from "../common/state.js" */

/**
 * @typedef {object} Calibration calibrator.py makes it.
 * @property {string} stage
 * @property {string[]} [steps]
 * @property {number} [step]
 * @property {number} [progress]
 * @property {[heading: string, text: string][]} [rows]
 * @property {string[]} [warnings]
 * @property {string} [problem]
 * @property {string} [name]
 */

export class Calibrate {
  #dialog = byId("calibration", HTMLDialogElement);
  #name = byId("calibration-name", HTMLInputElement);
  #stage = "";
  #owns;

  /**
   * @param {Link} link
   * @param {(name: string) => boolean} owns Whether it is one of the user's own presets.
   */
  constructor(link, owns) {
    this.#owns = owns;
    const start = async () => {
      this.#show({ stage: "starting" });
      openDialog(this.#dialog);
      byId("calibration-cancel").focus();
      const problem = await link.ask("calibrate");
      if (problem) this.#show({ stage: "failed", problem });
    };
    byId("calibrate").onclick = start;
    byId("calibration-again").onclick = () => {
      link.ask("cancel_calibration");
      start();
    };
    byId("calibration-cancel").onclick = () => this.#dialog.close();
    this.#dialog.onclose = () => this.#dialog.open || link.ask("cancel_calibration");
    this.#name.oninput = () => this.#nameTheButton();
    this.#dialog.onsubmit = async (event) => {
      event.preventDefault(); // It stays open in case the name is refused.
      const { value } = this.#name;
      const refusal = await link.ask("save_calibration", value, owns(value));
      if (!refusal) return this.#dialog.close();
      setText(byId("calibration-problem"), refusal);
      link.ask("presets"); // The name may be that of a preset that this page has not seen.
    };
  }

  lose() {
    const problem = "pitchwire went out of reach, and nothing was saved.";
    if (this.#dialog.open) this.#show({ stage: "failed", problem });
  }

  /** @type {(state: State, has: Has, trace?: Trace) => void} */
  show({ calibration, is_demo }, has, trace) {
    byId("room").hidden = is_demo;
    if (!this.#dialog.open) return;
    if (has("presets")) this.#nameTheButton();
    if (has("calibration") && calibration) this.#show(calibration);
    if (trace) {
      setText(byId("calibration-level"), byId("level-text").textContent);
      setText(byId("calibration-note"), trace.tuning ? noteName(trace.tuning[1]) : "–");
    }
  }

  #nameTheButton() {
    const verb = this.#owns(this.#name.value) ? "Replace" : "Save";
    setText(byId("calibration-save"), `${verb} preset`);
  }

  /** @param {Calibration} calibration */
  #show({ stage, steps = [], step = 0, progress, rows = [], warnings = [], problem, name = "" }) {
    const isNew = stage !== this.#stage;
    this.#stage = stage;
    for (const part of all("[data-stages]", this.#dialog)) {
      part.hidden = !part.dataset.stages?.split(" ").includes(stage);
    }
    const list = byId("calibration-steps");
    if (isNew) list.replaceChildren(...steps.map((text) => element("li", {}, text)));
    for (const [index, item] of [...list.children].entries()) {
      setAttributes(item, { "aria-current": index === step && "step" });
    }
    /** @type {Record<string, string>} */
    const status = { listening: steps[step], analysing: "That is enough. Working it out…" };
    setText(byId("calibration-status"), status[stage] ?? "");
    if (progress === undefined) byId("calibration-progress").removeAttribute("value");
    else byId("calibration-progress", HTMLProgressElement).value = progress;
    setText(byId("calibration-problem"), problem ?? warnings.join("\n"));
    if (isNew && stage === "found") {
      const cells = rows.flatMap(([heading, text]) =>
        heading
          ? [element("dt", {}, heading), element("dd", {}, text)]
          : [element("dd", { class: "aside" }, text)],
      );
      byId("calibration-rows").replaceChildren(...cells);
      this.#name.value = name;
      this.#nameTheButton();
      byId("calibration-save").focus();
    }
  }
}
