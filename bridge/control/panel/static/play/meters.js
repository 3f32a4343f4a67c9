// The tuner, and the level with the gate marked on it.

import { byId, clamp, setAttributes, setText, shape } from "../common/dom.js";
import { keyOf, minus, octaveOf, signed } from "../common/words.js";

/** @import { Has, State, Trace } from "../common/state.js" */

const DEGREES_PER_CENT = 1.5;
const IN_TUNE_CENTS = 5;
const FLOOR_DB = -90;
const HOT_DB = -6; // The level is RMS, so the peaks are then near clipping.
const FALL_DB = 2.5; // In each update.

/** @param {number} db */
const percent = (db) => 100 * clamp(1 - db / FLOOR_DB, 0, 1);

export class Meters {
  #levelDb = FLOOR_DB;
  #gateDb = FLOOR_DB;

  constructor() {
    for (let cents = -50; cents <= 50; cents += 2.5) {
      const isLong = cents % 25 === 0;
      const tick = shape("line", {
        y1: isLong ? -119 : -127,
        y2: -139,
        transform: `rotate(${cents * DEGREES_PER_CENT})`,
        class: Math.abs(cents) <= IN_TUNE_CENTS ? "true" : isLong ? "long" : "",
      });
      byId("ticks").append(tick);
    }
  }

  /** @type {(state: State, has: Has, trace?: Trace) => void} */
  show({ values, input }, has, trace) {
    if (has("values")) {
      this.#gateDb = Number(values.gate_db);
      byId("gate").style.left = `${percent(this.#gateDb)}%`;
    }
    if (!input) {
      this.lose();
    } else if (trace) {
      this.#showTuning(trace.tuning);
      this.#showLevel(Math.max(trace.level_db, this.#levelDb - FALL_DB, FLOOR_DB));
    }
  }

  lose() {
    this.#showTuning(null);
    this.#showLevel(FLOOR_DB);
  }

  /** @param {Trace["tuning"]} tuning In a rest the last name stays, dimmed. */
  #showTuning(tuning) {
    const [hz, note, cents] = tuning ?? [0, 0, 0];
    const isTrue = Math.abs(cents) <= IN_TUNE_CENTS;
    byId("meters").dataset.tuning = !tuning ? "" : isTrue ? "true" : "off";
    byId("needle").style.transform = `rotate(${clamp(cents, -50, 50) * DEGREES_PER_CENT}deg)`;
    setText(byId("cents"), tuning ? signed(Math.round(cents)) : "–");
    setText(byId("hz"), tuning ? hz.toFixed(1) : "–");
    if (!tuning) return;
    setText(byId("tuner-name"), keyOf(note)[0]);
    setText(byId("tuner-sharp"), keyOf(note).slice(1));
    setText(byId("tuner-octave"), String(octaveOf(note)));
  }

  /** @param {number} db */
  #showLevel(db) {
    this.#levelDb = db;
    byId("level-bar").style.transform = `scaleX(${percent(db) / 100})`;
    byId("level").dataset.zone = db > HOT_DB ? "hot" : db > this.#gateDb ? "open" : "shut";
    setAttributes(byId("level"), { "aria-valuenow": Math.round(db) });
    setText(byId("level-text"), db > FLOOR_DB ? `${minus(Math.round(db))} dB` : "silent");
  }
}
