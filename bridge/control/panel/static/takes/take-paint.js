// Draws an open take: the overview, the ruler, and what its roll has beyond the live one.

import { colour, paint } from "../common/roll-paint.js";
import { clock } from "../common/words.js";
import { countBefore, positionAt, timeOf } from "./take-beats.js";
import { rangeOf } from "./take-window.js";

/** @import { Frame } from "../common/roll-paint.js" */
/** @import { Point } from "../common/state.js" */
/** @import { Note, Span } from "./player.js" */
/** @import { Grid } from "./take-beats.js" */
/** @import { RollWindow } from "./take-window.js" */

/**
 * @typedef {object} Scene
 * @property {Note[]} notes In the order of their starts.
 * @property {Point[]} curve
 * @property {number} curveShift In semitones.
 * @property {Grid | null} grid
 * @property {Span} trim
 * @property {Span | null} mark The part to loop or to keep.
 * @property {Set<string | undefined>} selected
 * @property {{span: Span, pitches: number[]} | null} box While notes are being lassoed.
 */

/** @typedef {{time_s: number, label: string, isStrong: boolean}} Line */

const LABEL_PX = 44;
const BEAT_PX = 9;
const CURVE_PX_PER_S = 12; // With fewer, the pitch line would be a smear.
const STEPS_S = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800];
const [SHADE, TINT, BAR_LINE] = ["#000a", "#ffffff1c", "#4a5668"];

/** @type {(canvas: HTMLCanvasElement, scene: Scene, seen: RollWindow, at_s: number) => void} */
export function paintRoll(canvas, scene, seen, playhead_s) {
  const { from_s, view } = seen;
  const notes = scene.notes.filter(({ start_s, end_s }) => end_s > from_s && start_s < view.now_s);
  const edges = [from_s, view.now_s].map((s) => countBefore(scene.curve, ([at_s]) => at_s, s));
  const curve = (seen.width / seen.span_s > CURVE_PX_PER_S ? scene.curve.slice(...edges) : []).map(
    ([time_s, pitch]) => /** @type {Point} */ ([time_s, pitch && pitch + scene.curveShift]),
  );
  /** @param {Frame} frame */
  const underlay = ({ pen, height, x }) => {
    for (const { time_s, isStrong } of linesIn(scene.grid, seen)) {
      pen.fillStyle = isStrong && scene.grid ? BAR_LINE : colour("line");
      pen.fillRect(Math.round(x(time_s)), 0, 1, height);
    }
  };
  /** @param {Frame} frame */
  const overlay = ({ pen, edge, height, row, x, y }) => {
    shade(pen, scene, x, edge, height);
    Object.assign(pen, { strokeStyle: colour("text"), lineWidth: 2, fillStyle: "#fff5" });
    pen.beginPath();
    for (const { start_s, end_s, number } of notes.filter(({ id }) => scene.selected.has(id))) {
      pen.roundRect(x(start_s), y(number + 0.5), Math.max(x(end_s) - x(start_s) - 1, 2), row, 3);
    }
    pen.fill();
    pen.stroke();
    if (!scene.box) return;
    const [[left, right], [top, bottom]] = [scene.box.span.map(x), scene.box.pitches.map(y)];
    pen.lineWidth = 1;
    pen.strokeRect(left, top, right - left, bottom - top);
  };
  paint(canvas, { ...view, playhead_s, underlay, overlay }, notes, curve);
}

/** @type {(canvas: HTMLCanvasElement, scene: Scene, seen: RollWindow, at_s: number) => void} */
export function paintRuler(canvas, scene, seen, playhead_s) {
  const { pen, width, height } = cleared(canvas, "raised");
  if (scene.mark) {
    const [left, right] = scene.mark.map((time_s) => seen.xOf(time_s));
    pen.fillStyle = colour("note");
    pen.fillRect(left, 0, right - left, height);
  }
  pen.font = "600 12px sans-serif";
  for (const { time_s, label } of linesIn(scene.grid, seen)) {
    const x = Math.round(seen.xOf(time_s));
    pen.fillStyle = colour(label ? "text" : "dim");
    pen.fillRect(x, label ? 4 : height - 5, 1, height);
    pen.fillText(label, x + 4, height / 2 + 4);
  }
  pen.fillStyle = colour("text");
  pen.fillRect(seen.xOf(playhead_s) - 1, 0, 2, height);
  pen.fillStyle = colour("raised");
  pen.fillRect(seen.width, 0, width, height);
}

/** @type {(canvas: HTMLCanvasElement, scene: Scene, seen: RollWindow, at_s: number) => void} */
export function paintOverview(canvas, scene, seen, playhead_s) {
  const { pen, width, height } = cleared(canvas, "well");
  /** @param {number} time_s */
  const x = (time_s) => (time_s / (seen.length_s || 1)) * width;
  const [low, high] = rangeOf(scene.notes);
  pen.fillStyle = colour("accent");
  for (const { start_s, end_s, number } of scene.notes) {
    const top = 3 + ((high - number) / (high - low + 1)) * (height - 8);
    pen.fillRect(x(start_s), top, Math.max(x(end_s - start_s) - 1, 1), 2);
  }
  shade(pen, scene, x, width, height);
  pen.fillStyle = colour("text");
  pen.fillRect(x(playhead_s), 0, 1, height);
  Object.assign(pen, { strokeStyle: colour("dim"), lineWidth: 2 });
  pen.strokeRect(x(seen.from_s) + 1, 1, Math.max(x(seen.span_s) - 2, 2), height - 2);
}

/**
 * Darkens what is trimmed away, and lightens the marked part.
 * @param {CanvasRenderingContext2D} pen
 * @param {Scene} scene
 * @param {(time_s: number) => number} x
 * @param {number} width
 * @param {number} height
 */
function shade(pen, { trim, mark }, x, width, height) {
  const [left, right] = trim.map((time_s) => Math.min(Math.max(x(time_s), 0), width));
  pen.fillStyle = SHADE;
  pen.fillRect(0, 0, left, height);
  pen.fillRect(right, 0, width - right, height);
  pen.fillStyle = TINT;
  if (mark) pen.fillRect(x(mark[0]), 0, x(mark[1]) - x(mark[0]), height);
}

/**
 * Bars and beats, or seconds if there is no grid. They thin out as the view widens.
 * @type {(grid: Grid | null, seen: RollWindow) => Line[]}
 */
function linesIn(grid, { from_s, span_s, width }) {
  const lines = [];
  if (!grid) {
    const step_s = STEPS_S.find((each) => (each / span_s) * width > LABEL_PX) ?? 3600;
    for (let n = Math.ceil(from_s / step_s); n * step_s < from_s + span_s; n++) {
      lines.push({ time_s: n * step_s, label: clock(n * step_s), isStrong: true });
    }
    return lines;
  }
  const [first, last] = [from_s, from_s + span_s].map((time_s) => positionAt(grid, time_s));
  const [{ bar_beats, pulse_beats }, beatPx] = [grid, width / (last - first)];
  const bars = 2 ** Math.max(Math.ceil(Math.log2(LABEL_PX / beatPx / bar_beats)), 0);
  for (let bar = bars * Math.floor(first / bar_beats / bars); bar * bar_beats < last; bar += bars) {
    const [start, label] = [bar * bar_beats, String(bar + grid.first_bar)];
    lines.push({ time_s: timeOf(grid, start), label, isStrong: true });
    if (bars > 1 || beatPx * pulse_beats < BEAT_PX) continue;
    for (let beat = pulse_beats; beat < bar_beats; beat += pulse_beats) {
      lines.push({ time_s: timeOf(grid, start + beat), label: "", isStrong: false });
    }
  }
  return lines;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} background
 */
function cleared(canvas, background) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [width, height].map((px) => Math.round(px * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.fillStyle = colour(background);
  pen.fillRect(0, 0, width, height);
  return { pen, width, height };
}
