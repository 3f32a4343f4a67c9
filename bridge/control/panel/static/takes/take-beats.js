// Between seconds and beats, as engine/rhythm/grid.py counts them.

/**
 * @typedef {object} Grid take_view.py makes it.
 * @property {number[]} beats_s
 * @property {number} downbeat
 * @property {number} downbeat_s
 * @property {number} bpm
 * @property {string} metre
 * @property {number} bar_beats
 * @property {number} pulse_beats
 * @property {number} first_bar The number of the bar at position 0.
 */

/**
 * How many of these items, which are in order, come before that time.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} timeOf
 * @param {number} time_s
 */
export function countBefore(items, timeOf, time_s) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) < time_s) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @type {(grid: Grid, index: number) => number} */
const clamped = ({ beats_s }, index) => Math.min(Math.max(index, 0), beats_s.length - 2);

/** @type {(grid: Grid, time_s: number) => number} */
export function positionAt(grid, time_s) {
  const index = clamped(grid, countBefore(grid.beats_s, Number, time_s) - 1);
  const [start_s, end_s] = grid.beats_s.slice(index, index + 2);
  return index + (time_s - start_s) / (end_s - start_s) - grid.downbeat;
}

/** @type {(grid: Grid, position: number) => number} */
export function timeOf(grid, position) {
  const beat = position + grid.downbeat;
  const index = clamped(grid, Math.floor(beat));
  const [start_s, end_s] = grid.beats_s.slice(index, index + 2);
  return start_s + (beat - index) * (end_s - start_s);
}
