// The demo's phrase. The page keeps it, so that it plays again after the demo has exited.

import { byId } from "../common/dom.js";
import { withToken } from "../common/link.js";

/** @import { Cue, Has, Point, State } from "../common/state.js" */
/** @import { Viewer } from "../takes/viewer.js" */

const ENDED = 'The demo has ended. Hear it again below, or start "pitchwire app" and play.';

export class Demo {
  #viewer;
  #button = byId("replay", HTMLButtonElement);
  /** @type {Promise<string | null> | null} */
  #recording = null;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
  }

  /** @type {(state: State, has: Has) => void} */
  show({ is_demo }, has) {
    if (!has("is_demo")) return;
    this.#button.hidden = !is_demo;
    if (is_demo) this.#fetchRecording();
  }

  lose() {
    return this.#button.hidden ? "" : ENDED;
  }

  /** @param {{cues: Cue[], curve: Point[], length_s: number}} score */
  async offer({ cues, curve, length_s }) {
    const audio = await this.#fetchRecording();
    if (!audio) return;
    this.#button.hidden = this.#button.disabled = false;
    this.#button.onclick = () => {
      const score = { cues: Promise.resolve(cues), curve: Promise.resolve(curve) };
      const title = "The recording, and then its notes";
      this.#viewer.open({ title, length_s, audio, links: [], ...score });
      this.#viewer.playOriginalThenNotes();
    };
  }

  #fetchRecording() {
    this.#recording ??= fetch(withToken("/phrase.wav"))
      .then(async (answer) => URL.createObjectURL(await answer.blob()))
      .catch(() => {
        this.#recording = null;
        return null;
      });
    return this.#recording;
  }
}
