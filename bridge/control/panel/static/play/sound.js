// The Sound button: live notes through the synth, as pitchwire pushes them.

import { expectSound, newContext } from "../common/audio-context.js";
import { byId, setPressed } from "../common/dom.js";
import { tell } from "../common/notices.js";
import { Synth } from "../common/synth.js";

/** @import { Link } from "../common/link.js" */
/** @import { Cue, Has, State } from "../common/state.js" */
/** @import { Voice } from "../common/synth.js" */

const PATIENCE_MS = 1000; // pitchwire gives a sign of life four times a second.
const LATE_S = 0.3; // A note that the network has held up for longer is left out.
const DRIFT_S = 0.0005; // Allowed between the two clocks, from one message to the next.

export class Sound {
  #link;
  /** @type {{context: AudioContext, synth: Synth} | null} */
  #output = null;
  /** @type {Map<number, Voice>} */
  #voices = new Map();
  #isOn = false;
  #quickest_s = Infinity;
  #watchdog = 0;
  #waking = 0;

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    byId("sound").onclick = () => this.#toggle();
  }

  /** @type {(state: State, has: Has) => void} */
  show(_, has) {
    if (!has("parameters")) return;
    this.#quickest_s = Infinity;
    if (this.#isOn) this.#link.send("sound", true); // pitchwire forgets with each connection.
  }

  lose() {
    this.#silence();
  }

  /** @param {{cues: Cue[], sent_s: number}} message */
  play({ cues, sent_s }) {
    if (!(this.#isOn && this.#output)) return;
    const { context, synth } = this.#output;
    const journey_s = performance.now() / 1000 - sent_s;
    this.#quickest_s = Math.min(this.#quickest_s + DRIFT_S, journey_s);
    // A suspended context would keep the notes, and play them all when it wakes.
    const isInTime = journey_s - this.#quickest_s < LATE_S && context.state === "running";
    const now_s = context.currentTime;
    for (const [after_s, kind, key, ...values] of cues) {
      const voice = this.#voices.get(key);
      if (kind === "silence") this.#silence();
      if (kind === "on" && isInTime) {
        const [note, velocity, semitones] = values;
        this.#voices.set(key, synth.start(now_s, note, velocity, semitones));
      }
      if (kind === "bend" && voice) synth.bend(voice, now_s + after_s, values[0]);
      if (kind === "off" && voice) {
        synth.end(voice, now_s);
        this.#voices.delete(key);
      }
    }
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#silence(), PATIENCE_MS);
  }

  #silence() {
    this.#output?.synth.silence();
    this.#voices.clear();
  }

  #toggle() {
    this.#isOn = !this.#isOn;
    setPressed(byId("sound"), this.#isOn);
    if (this.#isOn) tell("Sound is on. Wear headphones, so that the microphone does not hear it.");
    this.#silence();
    if (!this.#output) {
      const context = newContext();
      this.#output = { context, synth: new Synth(context) };
      // Once it runs, or runs again, pitchwire is asked for the notes that are sounding.
      context.addEventListener("statechange", () => this.#subscribe());
    }
    this.#subscribe();
  }

  #subscribe() {
    this.#link.ask("sound", this.#isOn); // With no link, it is sent when that is back.
    clearTimeout(this.#waking);
    if (this.#isOn && this.#output) this.#waking = expectSound(this.#output.context);
  }
}
