// Plays a recording and its notes, apart or together. The recording is the clock, and is streamed.

import { newContext, Synth } from "./synth.js";

const TICK_MS = 40;
const AHEAD_S = 0.25; // Notes are handed to the synth this early.
const SLIP_S = 0.08; // If the two clocks part by more, the notes start again from the recording's.
const FADE_S = 0.01;

// From timed cues to notes, in the order of their starts.
export function notesOf(cues) {
  const [notes, held] = [[], new Map()];
  for (const [time_s, kind, key, ...values] of cues) {
    if (kind === "on") {
      const [number, velocity, semitones] = values;
      const bends = [[time_s, semitones]];
      notes.push({ start_s: time_s, end_s: time_s, number, velocity, bends });
      held.set(key, notes.at(-1));
    } else if (kind === "bend") {
      held.get(key).bends.push([time_s, ...values]);
    } else {
      held.get(key).end_s = time_s;
      held.delete(key);
    }
  }
  for (const note of held.values()) note.end_s = cues.at(-1)[0];
  return notes;
}

export class Player {
  audio = new Audio();
  #notes = [];
  #context = null;
  #synth = null;
  #gains = {};
  #part = "both";
  #timer = 0;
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

  set notes(notes) {
    this.#notes = notes;
    this.#origin_s = null;
  }

  // "original", "notes" or "both".
  set part(part) {
    this.#part = part;
    for (const [name, { gain }] of Object.entries(this.#gains)) {
      gain.setTargetAtTime(this.#levelOf(name), this.#context.currentTime, FADE_S);
    }
  }

  play() {
    if (!this.#context) this.#connect();
    this.#context.resume();
    this.audio.play().catch(() => {}); // A pause came first, or the "error" event tells why.
  }

  #levelOf(name) {
    return this.#part === "both" ? 0.7 : Number(this.#part === name);
  }

  #connect() {
    const context = (this.#context = newContext());
    for (const name of ["original", "notes"]) {
      this.#gains[name] = new GainNode(context, { gain: this.#levelOf(name) });
      this.#gains[name].connect(context.destination);
    }
    context.createMediaElementSource(this.audio).connect(this.#gains.original);
    this.#synth = new Synth(context, this.#gains.notes);
  }

  #follow() {
    if (!this.#context) return;
    this.#halt();
    this.#timer = setInterval(() => this.#schedule(), TICK_MS);
    this.#schedule();
  }

  #halt() {
    clearInterval(this.#timer);
    this.#synth?.silence();
    this.#origin_s = null;
  }

  #schedule() {
    const [at_s, now_s] = [this.audio.currentTime, this.#context.currentTime];
    if (this.#origin_s === null || Math.abs(now_s - at_s - this.#origin_s) > SLIP_S) {
      this.#synth.silence();
      [this.#origin_s, this.#next] = [now_s - at_s, 0];
    }
    this.#origin_s += 0.1 * (now_s - at_s - this.#origin_s); // Either clock moves in steps.
    while (this.#notes[this.#next]?.start_s < at_s + AHEAD_S) {
      const note = this.#notes[this.#next++];
      if (note.end_s > at_s) this.#sound(note, at_s, now_s);
    }
  }

  #sound({ start_s, end_s, number, velocity, bends }, at_s, now_s) {
    const due = (time_s) => Math.max(this.#origin_s + time_s, now_s);
    const first = Math.max(bends.findLastIndex(([time_s]) => time_s <= at_s), 0);
    const voice = this.#synth.start(due(start_s), number, velocity, bends[first][1]);
    for (const [time_s, semitones] of bends.slice(first + 1)) {
      this.#synth.bend(voice, due(time_s), semitones);
    }
    this.#synth.end(voice, due(end_s));
  }
}
