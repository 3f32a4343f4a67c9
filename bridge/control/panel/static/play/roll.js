// The piano roll's memory and motion: what is in view, and how the view follows the player.

import { byId, setText } from "../common/dom.js";
import { paint } from "../common/roll-paint.js";

/** @import { Bar } from "../common/roll-paint.js" */
/** @import { Has, Played, Point, State, Trace, Values } from "../common/state.js" */

const KEPT_S = 12;
const LEAST_ROWS = 19;
const MARGIN_ROWS = 2.5;
const GLIDE_S = 0.25;
const LEAD_S = 0.15; // How far the view may run on when no update comes.
const FRAME_MS = 30; // Smooth enough, and a DAW needs the processor more.

export class Roll {
  #canvas = byId("roll", HTMLCanvasElement);
  /** @type {Bar[]} */
  #notes = [];
  /** @type {Map<number, Bar>} */
  #open = new Map(); // Those that sound, by voice.
  /** @type {Point[]} */
  #curve = [];
  #view = { low: 52, high: 52 + LEAST_ROWS, now_s: 0 };
  #goal = { low: 52, high: 52 + LEAST_ROWS };
  #transpose = 0;
  #heard_s = 0;
  #isMoving = false;
  #paintedMs = 0;
  #frame = 0;

  constructor() {
    new ResizeObserver(() => this.#paint()).observe(this.#canvas);
  }

  /** @type {(state: State, has: Has, trace?: Trace) => void} */
  show(state, has, trace) {
    if (has("parameters")) [this.#notes, this.#curve] = [[], []];
    if (has("values")) {
      this.#setRange(state.values);
      byId("accompanied").hidden = state.values.harmony === "off";
    }
    if (trace) this.#add(trace, state.switches.bypass);
    if (!state.input) this.#pause();
    setText(byId("hint"), hint(state));
  }

  lose() {
    this.#pause();
    setText(byId("hint"), "");
  }

  /**
   * Until something is played, it shows the middle of the preset's range.
   * @param {Values} values
   */
  #setRange({ lowest_note, highest_note, transpose }) {
    this.#transpose = Number(transpose);
    if (this.#notes.length) return;
    const low = (Number(lowest_note) + Number(highest_note) - LEAST_ROWS) / 2 + this.#transpose;
    this.#goal = { low, high: low + LEAST_ROWS };
    if (this.#isMoving) return;
    Object.assign(this.#view, this.#goal);
    this.#paint();
  }

  /** @type {(trace: Trace, isBypassed: boolean) => void} */
  #add({ now_s, has_gap, curve, notes, sounding, tuning }, isBypassed) {
    if (has_gap) this.#endAll();
    for (const [time_s, voice, played] of notes) {
      this.#end(voice, time_s);
      if (played) this.#start(voice, time_s, played);
    }
    // Some began before this page was looking, and some were ended from elsewhere.
    const voices = new Map(sounding);
    for (const voice of this.#open.keys()) if (!voices.has(voice)) this.#end(voice, now_s);
    for (const [voice, played] of voices) {
      if (!this.#open.has(voice)) this.#start(voice, curve[0]?.[0] ?? now_s, played);
    }
    this.#heard_s = now_s;
    this.#notes = this.#notes.filter(({ end_s }) => (end_s ?? now_s) > now_s - KEPT_S);
    this.#curve = this.#curve.concat(curve).filter(([time_s]) => time_s > now_s - KEPT_S);
    this.#aim(isBypassed && tuning ? tuning[1] + this.#transpose : undefined);
    this.#isMoving = this.#notes.length > 0 || this.#curve.some(([, pitch]) => pitch !== null);
    if (!this.#isMoving) return; // An empty roll stands still, and costs nothing.
    this.#frame ||= requestAnimationFrame((ms) => this.#animate(ms));
  }

  #pause() {
    this.#endAll();
    this.#isMoving = false;
  }

  /** @type {(voice: number, start_s: number, played: Played) => void} */
  #start(voice, start_s, [number, velocity, isHarmony]) {
    const bar = { start_s, end_s: null, number, velocity, isHarmony };
    this.#open.set(voice, bar);
    this.#notes.push(bar);
  }

  /** @type {(voice: number, time_s: number) => void} */
  #end(voice, time_s) {
    const bar = this.#open.get(voice);
    if (bar) bar.end_s = time_s;
    this.#open.delete(voice);
  }

  #endAll() {
    for (const voice of this.#open.keys()) this.#end(voice, this.#heard_s);
  }

  /**
   * The view stays still for as long as the notes fit it well.
   * @param {number} [tuned] In bypass there is only the tuner's note.
   */
  #aim(tuned) {
    const numbers = this.#notes.map(({ number }) => number);
    if (tuned !== undefined) numbers.push(tuned);
    if (!numbers.length) return;
    const low = Math.min(...numbers) - MARGIN_ROWS;
    const high = Math.max(...numbers) + MARGIN_ROWS;
    const rows = Math.max(high - low, LEAST_ROWS);
    const goal = this.#goal;
    if (low >= goal.low && high <= goal.high && goal.high - goal.low < 1.3 * rows) return;
    this.#goal = { low: (low + high - rows) / 2, high: (low + high + rows) / 2 };
  }

  /** @param {number} ms */
  #animate(ms) {
    this.#frame = this.#isMoving ? requestAnimationFrame((next) => this.#animate(next)) : 0;
    if (ms - this.#paintedMs < FRAME_MS) return;
    const step_s = (ms - this.#paintedMs) / 1000;
    const share = 1 - Math.exp(-step_s / GLIDE_S);
    const view = this.#view;
    this.#paintedMs = ms;
    view.low += share * (this.#goal.low - view.low);
    view.high += share * (this.#goal.high - view.high);
    view.now_s += step_s;
    view.now_s += share * (this.#heard_s - view.now_s);
    if (Math.abs(view.now_s - this.#heard_s) > 1) view.now_s = this.#heard_s;
    view.now_s = Math.min(view.now_s, this.#heard_s + LEAD_S);
    this.#paint();
  }

  #paint() {
    paint(this.#canvas, this.#view, this.#notes, this.#curve);
  }
}

/** @param {State} state */
function hint({ input, input_problem, switches, note_count, is_demo }) {
  if (!input) return input_problem ? "No audio input: see Set-up" : "Starting…";
  if (switches.bypass) return "Bypassed: no notes are sent";
  return note_count || is_demo ? "" : "Play or sing a note";
}
