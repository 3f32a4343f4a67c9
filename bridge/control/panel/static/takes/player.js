// Plays a recording and its notes, apart or together. The recording is the clock, and is streamed.

import { expectSound, newContext } from "../common/audio-context.js";
import { warn } from "../common/notices.js";
import { Synth } from "../common/synth.js";

/** @import { Cue } from "../common/state.js" */

/**
 * @typedef {object} Note
 * @property {number} start_s
 * @property {number} end_s
 * @property {number} number
 * @property {number} velocity
 * @property {Bend[]} [bends]
 * @property {string} [id]
 * @property {boolean} [isHarmony]
 */

/** @typedef {[time_s: number, semitones: number]} Bend */
/** @typedef {[from_s: number, to_s: number]} Span */

/**
 * @typedef {object} Output
 * @property {AudioContext} context
 * @property {Synth} synth
 * @property {Synth} prompt For a note that is being edited, whatever else is heard.
 * @property {Record<string, GainNode>} gains
 */

const TICK_MS = 40;
const AHEAD_S = 0.25; // Notes are handed to the synth this early.
const SLIP_S = 0.08; // If the two clocks part by more, the notes start again from the recording's.
const FADE_S = 0.01;
const AUDITION_S = 0.35;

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
  /** @type {Span} */
  #span = [0, Infinity];
  #loops = false;
  #endTimer = 0;
  #hasStoppedAtEnd = false;
  /** @type {(note: Note) => Bend[]} */
  bendsOf = (note) => note.bends ?? [];
  /** @type {Note[]} */
  #notes = [];
  /** @type {Output | null} */
  #output = null;
  #part = "both";
  #timer = 0;
  #waking = 0;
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
    this.audio.addEventListener("ended", () => this.#loops && this.play());
  }

  /** Whether it stopped by itself. */
  get hasReachedEnd() {
    return this.#hasStoppedAtEnd || this.audio.ended;
  }

  /**
   * Playing keeps within it.
   * @type {(span: Span, loops: boolean) => void}
   */
  confine(span, loops) {
    [this.#span, this.#loops] = [span, loops];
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
    clearTimeout(this.#waking);
    this.#waking = expectSound(this.#output.context);
    this.#hasStoppedAtEnd = false;
    const [[from_s, to_s], { currentTime: at_s, ended }] = [this.#span, this.audio];
    if (ended || at_s < from_s || at_s > to_s - SLIP_S) this.audio.currentTime = from_s;
    this.audio.play().catch(({ name }) => {
      // Otherwise a pause came first, or the "error" event tells why.
      if (name === "NotAllowedError") warn("The browser would not start the sound. Press Play.");
    });
  }

  /** @param {{number: number, velocity: number}} note */
  audition({ number, velocity }) {
    this.#output ??= this.#connect();
    const { context, prompt } = this.#output;
    context.resume();
    prompt.silence();
    const voice = prompt.start(context.currentTime, number, velocity, 0);
    prompt.end(voice, context.currentTime + AUDITION_S);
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
    const [synth, prompt] = [new Synth(context, notes), new Synth(context)];
    return { context, synth, prompt, gains: { original, notes } };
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
    clearTimeout(this.#endTimer);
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
    const to_s = this.#span[1];
    clearTimeout(this.#endTimer);
    if (to_s - at_s < AHEAD_S) {
      this.#endTimer = setTimeout(() => this.#reachEnd(), 1000 * (to_s - at_s));
    }
    while (this.#notes[this.#next]?.start_s < Math.min(at_s + AHEAD_S, to_s - FADE_S)) {
      const note = this.#notes[this.#next++];
      if (note.end_s > at_s) this.#sound(synth, note, at_s, now_s);
    }
  }

  #reachEnd() {
    this.#hasStoppedAtEnd = !this.#loops;
    if (!this.#loops) this.audio.pause();
    this.audio.currentTime = this.#span[0];
  }

  /** @type {(synth: Synth, note: Note, at_s: number, now_s: number) => void} */
  #sound(synth, note, at_s, now_s) {
    const [{ start_s, end_s, number, velocity }, bends] = [note, this.bendsOf(note)];
    /** @param {number} time_s */
    const due = (time_s) => Math.max((this.#origin_s ?? 0) + time_s, now_s);
    const first = Math.max(
      bends.findLastIndex(([time_s]) => time_s <= at_s),
      0,
    );
    const voice = synth.start(due(start_s), number, velocity, bends[first]?.[1] ?? 0);
    for (const [time_s, semitones] of bends.slice(first + 1)) {
      synth.bend(voice, due(time_s), semitones);
    }
    synth.end(voice, due(end_s));
  }
}
