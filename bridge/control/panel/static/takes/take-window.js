// The part of a take that the roll shows.

import { clamp } from "../common/dom.js";
import { KEYBOARD_PX, spanOf } from "../common/roll-paint.js";

/** @import { Note } from "./player.js" */

const LEAST_ROWS = 15;
const MARGIN_ROWS = 2.5;
const LEAST_SPAN_S = 0.5;
const MARGIN = 0.04; // Of the width.
const SQUEEZE = 1.8; // Notes that last up to this much longer than the roll are shown whole.
const LEAST_ROW_PX = matchMedia("(pointer: coarse)").matches ? 13 : 9;

export class RollWindow {
  from_s = 0;
  span_s = 1;
  length_s = 1;
  #middle = 60;
  #wantedRows = LEAST_ROWS;
  #canvas;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
  }

  get width() {
    return Math.max(this.#canvas.clientWidth - KEYBOARD_PX, 1);
  }

  get rowPx() {
    return Math.max(this.#canvas.clientHeight / this.#wantedRows, LEAST_ROW_PX);
  }

  get view() {
    const half = this.#canvas.clientHeight / this.rowPx / 2;
    const [low, high] = [this.#middle - half, this.#middle + half];
    return { low, high, now_s: this.from_s + this.span_s, span_s: this.span_s };
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from_s + (x / this.width) * this.span_s;
  }

  /** @param {number} y */
  pitchAt(y) {
    return this.view.high - y / this.rowPx;
  }

  /** @param {number} time_s */
  xOf(time_s) {
    return ((time_s - this.from_s) / this.span_s) * this.width;
  }

  /** @param {Note[]} notes It begins at the first, and shows as many as can be read. */
  fit(notes) {
    const first_s = notes[0]?.start_s ?? 0;
    const last_s = notes.reduce((last, { end_s }) => Math.max(last, end_s), 0) || this.length_s;
    const [all_s, usual_s] = [(last_s - first_s) / (1 - 2 * MARGIN), spanOf(this.#canvas)];
    this.#setSpan(all_s < SQUEEZE * usual_s ? Math.max(all_s, 2) : usual_s);
    this.scrollTo(first_s - MARGIN * this.span_s);
    this.fitRows(notes);
  }

  /** @param {Note[]} notes If their range is too wide, it goes by those in view. */
  fitRows(notes) {
    const [low, high] = rangeOf(notes);
    this.#wantedRows = Math.max(high - low + 2 * MARGIN_ROWS, LEAST_ROWS);
    this.#middle = (low + high) / 2;
    const seen = notes.filter(({ start_s }) => start_s >= this.from_s && start_s < this.view.now_s);
    if (seen.length && this.view.low > low) {
      this.#middle = seen.map(({ number }) => number).sort((a, b) => a - b)[seen.length >> 1];
    }
  }

  /** @param {number} from_s */
  scrollTo(from_s) {
    this.from_s = clamp(from_s, 0, Math.max(this.length_s - this.span_s, 0));
  }

  /** @type {(right: number, down: number) => void} */
  scrollBy(right, down) {
    this.scrollTo(this.timeAt(right));
    this.#middle = clamp(this.#middle - down / this.rowPx, 0, 127);
  }

  /** @type {(factor: number, around_s: number) => void} */
  zoom(factor, around_s) {
    const share = clamp((around_s - this.from_s) / this.span_s, 0, 1);
    const fixed_s = this.from_s + share * this.span_s;
    this.#setSpan(this.span_s / factor);
    this.scrollTo(fixed_s - share * this.span_s);
  }

  /** @param {number} time_s If it is out of view, the roll turns a page. */
  reveal(time_s) {
    const isSeen = time_s >= this.from_s && time_s <= this.from_s + (1 - MARGIN / 2) * this.span_s;
    if (!isSeen) this.scrollTo(time_s - 2 * MARGIN * this.span_s);
  }

  /** @param {number} number */
  revealRow(number) {
    const { low, high } = this.view;
    this.#middle += number - clamp(number, low + 1.5, high - 1.5);
  }

  /** @param {number} span_s */
  #setSpan(span_s) {
    this.span_s = clamp(span_s, LEAST_SPAN_S, Math.max(this.length_s, 1));
  }
}

/**
 * With a row on top for their names.
 * @param {Note[]} notes
 */
export function rangeOf(notes) {
  const numbers = notes.length ? [...new Set(notes.map(({ number }) => number))] : [60];
  return [Math.min(...numbers), Math.max(...numbers) + 1];
}
