// The Sound button: live notes through the synth, as pitchwire pushes them.

import { byId } from "./dom.js";
import { newContext, Synth } from "./synth.js";

const PATIENCE_MS = 1000; // pitchwire gives a sign of life four times a second.
const LATE_S = 0.3; // A note that the network has held up for longer is left out.
const DRIFT_S = 0.0005; // Allowed between the two clocks, from one message to the next.

export class Sound {
  #send;
  #context = null;
  #synth = null;
  #voices = new Map();
  #isOn = false;
  #isHeld = false;
  #quickest_s = Infinity;
  #watchdog = 0;

  constructor(send) {
    this.#send = send;
    byId("sound").onclick = () => this.#toggle();
  }

  // pitchwire forgets with each connection.
  subscribe() {
    this.#quickest_s = Infinity;
    if (this.#isOn) this.#send("sound", true);
  }

  // While calibrating, the microphone must hear the player alone.
  hold(isHeld) {
    this.#isHeld = isHeld;
    if (isHeld) this.silence();
  }

  play({ cues, sent_s }) {
    if (!this.#isOn || this.#isHeld) return;
    const journey_s = performance.now() / 1000 - sent_s;
    this.#quickest_s = Math.min(this.#quickest_s + DRIFT_S, journey_s);
    // A suspended context would keep the notes, and play them all when it wakes.
    const isInTime = journey_s - this.#quickest_s < LATE_S && this.#context.state === "running";
    const now_s = this.#context.currentTime;
    for (const [after_s, kind, key, ...values] of cues) {
      const voice = this.#voices.get(key);
      if (kind === "silence") this.silence();
      if (kind === "on" && isInTime) this.#voices.set(key, this.#synth.start(now_s, ...values));
      if (kind === "bend" && voice) this.#synth.bend(voice, now_s + after_s, ...values);
      if (kind === "off" && voice) {
        this.#synth.end(voice, now_s);
        this.#voices.delete(key);
      }
    }
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.silence(), PATIENCE_MS);
  }

  silence() {
    this.#synth?.silence();
    this.#voices.clear();
  }

  async #toggle() {
    this.#isOn = !this.#isOn;
    byId("sound").setAttribute("aria-pressed", this.#isOn);
    this.silence();
    this.#context ??= newContext(); // A browser allows sound only after a press.
    this.#synth ??= new Synth(this.#context);
    if (this.#isOn) await this.#context.resume();
    this.#send("sound", this.#isOn);
  }
}
