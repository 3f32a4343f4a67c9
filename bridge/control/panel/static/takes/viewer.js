// An open take: its piano roll over its pitch curve, a playhead, and its files.

import { byId, clamp, setText } from "../common/dom.js";
import { paint, secondAt, spanOf } from "../common/roll-paint.js";
import { openDialog } from "../common/views.js";
import { clock, counted } from "../common/words.js";
import { notesOf, Player } from "./player.js";

/** @import { View } from "../common/roll-paint.js" */
/** @import { Cue, Point } from "../common/state.js" */
/** @import { Note } from "./player.js" */

/**
 * @typedef {object} Shown
 * @property {string} title
 * @property {number} length_s
 * @property {string} audio Its address.
 * @property {HTMLElement[]} links
 * @property {Promise<Cue[]>} cues
 * @property {Promise<Point[]>} curve A long take's may take a while.
 */

const LEAST_ROWS = 15;
const MARGIN_ROWS = 2.5;
const PLAYHEAD_AT = 0.35; // Of the roll's width, once it scrolls.
const SQUEEZE = 1.5; // A take that is up to this much longer than the roll is shown whole.
const STEP_S = 1; // Of an arrow key.

export class Viewer {
  #dialog = byId("viewer", HTMLDialogElement);
  #canvas = byId("viewer-roll", HTMLCanvasElement);
  #place = byId("viewer-place", HTMLInputElement);
  #parts = [...byId("viewer-part").querySelectorAll("input")];
  #player = new Player();
  #audio = this.#player.audio;
  /** @type {Note[]} */
  #notes = [];
  /** @type {Point[]} */
  #curve = [];
  #length_s = 0;
  /** @type {View} */
  #view = { low: 0, high: LEAST_ROWS, now_s: 0 };
  #opened = 0;
  #frame = 0;
  #thenNotes = false;

  constructor() {
    const [audio, place] = [this.#audio, this.#place];
    byId("viewer-play").onclick = () => (audio.paused ? this.#player.play() : audio.pause());
    byId("viewer-close").onclick = () => this.#dialog.close();
    for (const radio of this.#parts) {
      radio.onchange = () => {
        this.#thenNotes = false;
        this.#hear(radio.value);
      };
    }
    place.oninput = () => this.#seek(place.valueAsNumber);
    this.#dialog.onkeydown = (event) => {
      const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!steps || this.#parts.some((radio) => radio === event.target)) return;
      event.preventDefault();
      this.#seek(audio.currentTime + steps * STEP_S);
    };
    this.#canvas.onclick = ({ offsetX }) => this.#seek(secondAt(this.#canvas, this.#view, offsetX));
    this.#dialog.onclose = () => this.#dialog.open || this.#unload();
    audio.onplay = audio.onpause = audio.onseeked = () => this.#draw();
    audio.onerror = () => this.#say("The recording cannot be played. Is it still there?", true);
    audio.onended = () => {
      if (!this.#thenNotes) return;
      this.#thenNotes = false;
      this.#hear("notes");
      this.#player.play();
    };
    new ResizeObserver(() => this.#draw()).observe(this.#canvas);
  }

  /** @param {Shown} take */
  async open({ title, length_s, audio, links, cues, curve }) {
    const opened = ++this.#opened;
    const isCurrent = () => opened === this.#opened;
    [this.#length_s, this.#curve, this.#thenNotes] = [length_s, [], false];
    this.#audio.src = audio;
    this.#setNotes([]);
    this.#hear("both");
    setText(byId("viewer-title"), title);
    byId("viewer-files").replaceChildren(...links);
    this.#place.max = String(length_s);
    this.#say("Reading the notes…");
    openDialog(this.#dialog);
    curve.catch(() => {}); // It is told in its turn.
    try {
      const notes = notesOf(await cues);
      if (!isCurrent()) return;
      this.#setNotes(notes);
      this.#say(`${counted(notes.length, "note")}. Finding the pitch line…`);
      const points = await curve;
      if (!isCurrent()) return;
      this.#curve = points;
      this.#say(counted(notes.length, "note"));
      this.#draw();
    } catch (error) {
      if (isCurrent()) this.#say(/** @type {Error} */ (error).message, true);
    }
  }

  play() {
    this.#player.play();
  }

  playOriginalThenNotes() {
    this.#hear("original");
    this.#thenNotes = true;
    this.#player.play();
  }

  #unload() {
    this.#opened += 1;
    this.#audio.pause();
    this.#audio.removeAttribute("src");
    this.#audio.load();
  }

  /** @param {string} part */
  #hear(part) {
    this.#player.part = part;
    for (const radio of this.#parts) radio.checked = radio.value === part;
  }

  /** @param {string} text */
  #say(text, isProblem = false) {
    setText(byId("viewer-status"), text);
    byId("viewer-status").classList.toggle("problem", isProblem);
  }

  /** @param {number} time_s */
  #seek(time_s) {
    this.#audio.currentTime = clamp(time_s, 0, this.#length_s);
    this.#draw();
  }

  /** @param {Note[]} notes */
  #setNotes(notes) {
    this.#player.notes = this.#notes = notes;
    const numbers = notes.length ? [...new Set(notes.map(({ number }) => number))] : [60];
    const [low, high] = [Math.min(...numbers), Math.max(...numbers) + 1]; // A row for names.
    const rows = Math.max(high - low + 2 * MARGIN_ROWS, LEAST_ROWS);
    this.#view = { low: (low + high - rows) / 2, high: (low + high + rows) / 2, now_s: 0 };
    this.#draw();
  }

  #draw() {
    cancelAnimationFrame(this.#frame);
    if (!this.#dialog.open) return;
    const [{ currentTime: at_s, paused }, length_s] = [this.#audio, this.#length_s];
    const usual_s = spanOf(this.#canvas);
    const span_s = length_s < SQUEEZE * usual_s ? Math.max(length_s, 1) : usual_s;
    const from_s = clamp(at_s - PLAYHEAD_AT * span_s, 0, Math.max(length_s - span_s, 0));
    const now_s = from_s + span_s;
    Object.assign(this.#view, { now_s, span_s, playhead_s: at_s });
    const notes = this.#notes.filter(({ start_s, end_s }) => end_s > from_s && start_s < now_s);
    const curve = this.#curve.slice(indexAt(this.#curve, from_s), indexAt(this.#curve, now_s));
    paint(this.#canvas, this.#view, notes, curve);

    const time = `${clock(Math.min(at_s, length_s))} / ${clock(length_s)}`;
    setText(byId("viewer-time"), time);
    setText(byId("viewer-play"), paused ? "Play" : "Pause");
    this.#place.valueAsNumber = at_s;
    this.#place.setAttribute("aria-valuetext", time);
    if (!paused) this.#frame = requestAnimationFrame(() => this.#draw());
  }
}

/**
 * The first point at or after this time.
 * @type {(curve: Point[], time_s: number) => number}
 */
function indexAt(curve, time_s) {
  let [low, high] = [0, curve.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (curve[middle][0] < time_s) low = middle + 1;
    else high = middle;
  }
  return low;
}
