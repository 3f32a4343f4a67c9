// Draws the piano roll. The present is at the keyboard on the right, and the past drifts left.
// A take's view also has a span and a playhead of its own.

import { clamp } from "./dom.js";
import { keyOf, noteName } from "./words.js";

/** @import { Point } from "./state.js" */

/**
 * @typedef {object} Bar
 * @property {number} start_s
 * @property {number | null} end_s None while it sounds.
 * @property {number} number
 * @property {number} velocity
 * @property {boolean} [isHarmony]
 */

/**
 * @typedef {object} View
 * @property {number} low The pitch at the bottom,
 * @property {number} high and at the top.
 * @property {number} now_s The time at the keyboard.
 * @property {number} [span_s]
 * @property {number} [playhead_s]
 * @property {(frame: Frame) => void} [underlay] In place of the lines of the seconds.
 * @property {(frame: Frame) => void} [overlay]
 */

/**
 * @typedef {object} Frame Where things go on the canvas, in pixels.
 * @property {CanvasRenderingContext2D} pen
 * @property {number} edge Of the keyboard.
 * @property {number} height
 * @property {number} row Its height.
 * @property {number[]} rows The notes in view.
 * @property {(time_s: number) => number} x
 * @property {(pitch: number) => number} y
 */

export const KEYBOARD_PX = 46;
const PX_PER_S = 130;
const [LEAST_SPAN_S, MOST_SPAN_S] = [4, 10];
const JOIN_S = 0.05; // The curve is not drawn across a longer gap,
const JOIN_SEMITONES = 2.5; // or across a wider leap.

const theme = getComputedStyle(document.documentElement);
const { fontFamily } = theme;
/** @type {Record<string, string>} */
const colours = {}; // Reading one afresh would lay the page out again.
/** @param {string} name */
export const colour = (name) => (colours[name] ??= theme.getPropertyValue(`--${name}`));
/** @param {number} note */
const isBlack = (note) => keyOf(note).length > 1;

/** @param {HTMLCanvasElement} canvas */
export const spanOf = ({ clientWidth }) =>
  clamp((clientWidth - KEYBOARD_PX) / PX_PER_S, LEAST_SPAN_S, MOST_SPAN_S);

/** @type {(canvas: HTMLCanvasElement, view: View, px: number) => number} */
export const secondAt = (canvas, { now_s, span_s = spanOf(canvas) }, px) =>
  now_s - span_s * (1 - px / (canvas.clientWidth - KEYBOARD_PX));

/** @type {(canvas: HTMLCanvasElement, view: View, notes: Bar[], curve: Point[]) => void} */
export function paint(canvas, view, notes, curve) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext("2d", { alpha: false });
  if (!(pen && width && height)) return;
  const [across, down] = [width, height].map((px) => Math.round(px * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.textBaseline = "middle";

  const edge = width - KEYBOARD_PX;
  const span_s = view.span_s ?? spanOf(canvas);
  const row = height / (view.high - view.low);
  const rows = [];
  for (let note = Math.floor(view.low); note <= view.high + 1; note++) rows.push(note);
  /** @type {Frame} */
  const frame = {
    pen,
    edge,
    height,
    row,
    rows,
    x: (time_s) => edge * (1 - (view.now_s - time_s) / span_s),
    y: (pitch) => (view.high - pitch) * row,
  };

  paintRows(frame);
  if (view.underlay) view.underlay(frame);
  else paintSeconds(frame, view.now_s, span_s);
  paintNotes(frame, notes);
  paintCurve(frame, curve);
  view.overlay?.(frame);
  const { playhead_s = -1 } = view;
  if (playhead_s >= 0) {
    pen.fillStyle = colour("text");
    pen.fillRect(clamp(frame.x(playhead_s) - 1, 0, edge - 2), 0, 2, height);
  }
  const held = notes.filter(
    ({ start_s, end_s }) => end_s === null || (start_s <= playhead_s && playhead_s < end_s),
  );
  paintKeyboard(frame, new Set(held.map(({ number }) => number)));
}

/** @param {Frame} frame */
function paintRows({ pen, edge, height, row, rows, y }) {
  pen.fillStyle = colour("row-white");
  pen.fillRect(0, 0, edge, height);
  pen.fillStyle = colour("well");
  for (const note of rows.filter(isBlack)) pen.fillRect(0, y(note + 0.5), edge, row);
  pen.fillStyle = colour("grid");
  for (const note of rows) {
    if (["C", "F"].includes(keyOf(note))) pen.fillRect(0, y(note - 0.5), edge, 1);
  }
}

/** @type {(frame: Frame, now_s: number, span_s: number) => void} */
function paintSeconds({ pen, height, x }, now_s, span_s) {
  pen.fillStyle = colour("grid");
  for (let second = Math.ceil(now_s - span_s); second < now_s; second++) {
    pen.fillRect(x(second), 0, 1, height);
  }
}

/** @type {(frame: Frame, notes: Bar[]) => void} */
function paintNotes({ pen, edge, row, x, y }, notes) {
  const thickness = Math.max(row - 1, 4);
  pen.font = `600 13px ${fontFamily}`;
  pen.textAlign = "left";
  for (const { start_s, end_s, number, velocity, isHarmony } of notes) {
    const left = x(start_s);
    const length = Math.max((end_s === null ? edge + 4 : x(end_s) - 1) - left, 2);
    const top = y(number) - thickness / 2;
    pen.fillStyle = colour(isHarmony ? "harmony" : "note");
    pen.globalAlpha = 0.55 + (0.45 * velocity) / 127;
    pen.beginPath();
    pen.roundRect(left, top, length, thickness, 3);
    pen.fill();
    pen.globalAlpha = 1;
    if (isHarmony) continue;
    pen.fillStyle = colour("accent");
    pen.fillRect(left, top, 2, thickness);
    if (length > 24 && left > 0) pen.fillText(noteName(number), left, top - 8);
  }
}

/** @type {(frame: Frame, curve: Point[]) => void} */
function paintCurve({ pen, x, y }, curve) {
  pen.beginPath();
  let [last_s, lastPitch] = [0, Number.NaN];
  for (const [time_s, pitch] of curve) {
    if (pitch !== null) {
      const isNear = time_s - last_s < JOIN_S && Math.abs(pitch - lastPitch) < JOIN_SEMITONES;
      pen[isNear ? "lineTo" : "moveTo"](x(time_s), y(pitch));
    }
    [last_s, lastPitch] = [time_s, pitch ?? Number.NaN];
  }
  Object.assign(pen, { strokeStyle: colour("curve"), lineWidth: 2, lineJoin: "round" });
  pen.stroke();
}

/** @type {(frame: Frame, held: Set<number>) => void} */
function paintKeyboard({ pen, edge, height, row, rows, y }, held) {
  pen.fillStyle = colour("key");
  pen.fillRect(edge, 0, KEYBOARD_PX, height);
  pen.font = `700 ${clamp(row - 1, 9, 12)}px ${fontFamily}`;
  pen.textAlign = "right";
  for (const note of rows) {
    pen.fillStyle = colour("well");
    if (isBlack(note)) pen.fillRect(edge, y(note), KEYBOARD_PX, 1);
    if (["C", "F"].includes(keyOf(note))) pen.fillRect(edge, y(note - 0.5), KEYBOARD_PX, 1);
    if (held.has(note)) pen.fillStyle = colour("accent");
    if (held.has(note) || isBlack(note)) {
      pen.fillRect(edge, y(note + 0.5), KEYBOARD_PX * (isBlack(note) ? 0.55 : 1), row);
    }
  }
  pen.fillStyle = colour("well");
  for (const note of rows.filter((each) => keyOf(each) === "C")) {
    pen.fillText(noteName(note), edge + KEYBOARD_PX - 3, y(note + 0.25));
  }
}
