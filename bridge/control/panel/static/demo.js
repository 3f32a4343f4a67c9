// The demo's phrase. The page keeps it, so that it plays again after the demo has exited.

import { byId } from "./dom.js";
import { withToken } from "./link.js";

export class Demo {
  #viewer;
  #recording = null;

  constructor(viewer) {
    this.#viewer = viewer;
  }

  start(isDemo) {
    byId("replay").hidden = !isDemo;
    if (!isDemo) return;
    this.#recording ??= fetch(withToken("/phrase.wav"))
      .then(async (answer) => URL.createObjectURL(await answer.blob()))
      .catch(() => (this.#recording = null));
  }

  async offer({ cues, curve, length_s }) {
    this.start(true);
    const audio = await this.#recording;
    byId("replay").disabled = !audio;
    byId("replay").onclick = () => {
      const score = { cues: Promise.resolve(cues), curve: Promise.resolve(curve) };
      const title = "The recording, and then its notes";
      this.#viewer.open({ title, length_s, audio, links: [], ...score });
      this.#viewer.playOriginalThenNotes();
    };
  }
}
