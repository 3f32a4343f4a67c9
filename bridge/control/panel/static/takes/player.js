// Plays a recording and its notes, apart or together. The recording is the clock, and is streamed.

import { newContext } from "../common/audio-context.js";
import { Synth } from "../common/synth.js";

/** @import { Cue } from "../common/state.js" */

/**
 * @typedef {object} Note
 * @property {number} start_s
 * @property {number} end_s
 * @property {number} number
 * @property {number} velocity
 * @property {[time_s: number, semitones: number][]} bends
 */

/** @typedef {{context: AudioContext, synth: Synth, gains: Record<string, GainNode>}} Output */

const TICK_MS = 40;
const AHEAD_S = 0.25; // Notes are handed to the synth this early.
const SLIP_S = 0.08; // If the two clocks part by more, the notes start again from the recording's.
const FADE_S = 0.01;

/**
 * From timed cues to notes, in the order of their starts.
 * @param {Cue[]} cues
 */
export function notesOf(cues) {
  /** @type {Note[]} */
  const notes = [];
  const held = new Map();
  for (const [time_s, kind, key, ...values] of cues) {
    if (kind === "on") {
      const [number, velocity, semitones] = values;
      notes.push({
        start_s: time_s,
        end_s: time_s,
        number,
        velocity,
        bends: [[time_s, semitones]],
      });
      held.set(key, notes.at(-1));
    } else if (kind === "bend") {
      held.get(key).bends.push([time_s, ...values]);
    } else {
      held.get(key).end_s = time_s;
      held.delete(key);
    }
  }
  for (const note of held.values()) note.end_s = cues[cues.length - 1][0];
  return notes;
}

export class Player {
  audio = new Audio();
  /** @type {Note[]} */
  #notes = [];
  /** @type {Output | null} */
  #output = null;
  #part = "both";
  #timer = 0;
  /** @type {number | null} */
  #origin_s = null; // When the recording began, by the context's clock.
  #next = 0;

  constructor() {
    this.audio.preload = "metadata";
    this.audio.addEventListener("playing", () => this.#follow());
    for (const name of ["pause", "waiting", "seeking", "emptied"]) {
      this.audio.addEventListener(name, () => this.#halt());
    }
    this.audio.addEventListener("seeked", () => this.audio.paused || this.#follow());
  }

  /** @param {Note[]} notes */
  set notes(notes) {
    this.#notes = notes;
    this.#origin_s = null;
  }

  /** @param {string} part "original", "notes" or "both". */
  set part(part) {
    this.#part = part;
    for (const [name, { gain, context }] of Object.entries(this.#output?.gains ?? {})) {
      gain.setTargetAtTime(this.#levelOf(name), context.currentTime, FADE_S);
    }
  }

  play() {
    this.#output ??= this.#connect();
    this.#output.context.resume();
    this.audio.play().catch(() => {}); // A pause came first, or the "error" event tells why.
  }

  /** @param {string} name */
  #levelOf(name) {
    return this.#part === "both" ? 0.7 : Number(this.#part === name);
  }

  #connect() {
    const context = newContext();
    const [original, notes] = ["original", "notes"].map((name) => {
      const level = new GainNode(context, { gain: this.#levelOf(name) });
      level.connect(context.destination);
      return level;
    });
    context.createMediaElementSource(this.audio).connect(original);
    return { context, synth: new Synth(context, notes), gains: { original, notes } };
  }

  #follow() {
    const output = this.#output;
    if (!output) return;
    this.#halt();
    this.#timer = setInterval(() => this.#schedule(output), TICK_MS);
    this.#schedule(output);
  }

  #halt() {
    clearInterval(this.#timer);
    this.#output?.synth.silence();
    this.#origin_s = null;
  }

  /** @param {Output} output */
  #schedule({ context, synth }) {
    const [at_s, now_s] = [this.audio.currentTime, context.currentTime];
    if (this.#origin_s === null || Math.abs(now_s - at_s - this.#origin_s) > SLIP_S) {
      synth.silence();
      [this.#origin_s, this.#next] = [now_s - at_s, 0];
    }
    this.#origin_s += 0.1 * (now_s - at_s - this.#origin_s); // Either clock moves in steps.
    while (this.#notes[this.#next]?.start_s < at_s + AHEAD_S) {
      const note = this.#notes[this.#next++];
      if (note.end_s > at_s) this.#sound(synth, note, at_s, now_s);
    }
  }

  /** @type {(synth: Synth, note: Note, at_s: number, now_s: number) => void} */
  #sound(synth, { start_s, end_s, number, velocity, bends }, at_s, now_s) {
    /** @param {number} time_s */
    const due = (time_s) => Math.max((this.#origin_s ?? 0) + time_s, now_s);
    const first = Math.max(
      bends.findLastIndex(([time_s]) => time_s <= at_s),
      0,
    );
    const voice = synth.start(due(start_s), number, velocity, bends[first][1]);
    for (const [time_s, semitones] of bends.slice(first + 1)) {
      synth.bend(voice, due(time_s), semitones);
    }
    synth.end(voice, due(end_s));
  }
}
