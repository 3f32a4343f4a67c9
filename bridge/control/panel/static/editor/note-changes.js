// What each edit does to notes. These change nothing: they give the fields that would differ.

import { clamp } from "../common/dom.js";

/** @import { Bend } from "../takes/player.js" */

/**
 * @typedef {object} EditedNote A TakeNote of recorded_notes.py.
 * @property {string} id
 * @property {number} start_s
 * @property {number} end_s
 * @property {number} number
 * @property {number} velocity
 * @property {boolean} [is_harmony]
 * @property {string} [source] The recorded note whose bends it has,
 * @property {number} [from_s] and the part of them.
 * @property {number} [to_s]
 */

/** @typedef {Record<string, Partial<EditedNote> & {is_deleted?: boolean}>} Changes By id. */
/** @typedef {(time_s: number) => number} Shift */

export const SHORTEST_S = 0.02;

/** @param {number} time_s */
const tidy = (time_s) => Math.round(time_s * 1e6) / 1e6;
const newId = () => `new-${Math.random().toString(36).slice(2, 12)}`;
/** @type {(notes: EditedNote[], change: (note: EditedNote) => Changes[string]) => Changes} */
const each = (notes, change) => Object.fromEntries(notes.map((note) => [note.id, change(note)]));
/** @param {EditedNote} note As performance.py stretches its bends. */
const stretchOf = ({ start_s, end_s, from_s = 0, to_s = 0 }) =>
  to_s > from_s ? Math.max((end_s - start_s) / (to_s - from_s), 1) : Infinity;

/**
 * A null, which gives a field its recorded value back, has to wait for pitchwire's answer.
 * @type {(notes: EditedNote[], changes?: Changes) => EditedNote[]}
 */
export function withChanges(notes, changes) {
  if (!changes) return notes;
  const byId = new Map(notes.map((note) => [note.id, note]));
  for (const [id, fields] of Object.entries(changes)) {
    const given = Object.entries(fields ?? {}).filter(([, value]) => value !== null);
    const note = /** @type {any} */ ({ id, ...byId.get(id), ...Object.fromEntries(given) });
    if (note.is_deleted) byId.delete(id);
    else if (["start_s", "end_s", "number", "velocity"].every((name) => name in note)) {
      byId.set(id, note);
    }
  }
  return [...byId.values()].sort((a, b) => a.start_s - b.start_s);
}

/**
 * They stop together at the ends of the keyboard and of the recording.
 * @type {(notes: EditedNote[], semitones: number, shift: Shift, length_s: number) => Changes}
 */
export function moved(notes, semitones, shift, length_s) {
  const by = notes.reduce((by, { number }) => clamp(by, -number, 127 - number), semitones);
  const last_s = notes.reduce((last, { end_s }) => Math.max(last, end_s), 0);
  const over_s = Math.max(shift(last_s) - Math.max(length_s, last_s), 0);
  const back_s = Math.min(shift(notes[0].start_s) - Math.min(notes[0].start_s, 0), 0) || over_s;
  return each(notes, ({ start_s, end_s, number }) => {
    const times = { start_s: tidy(shift(start_s) - back_s), end_s: tidy(shift(end_s) - back_s) };
    return {
      ...(by ? { number: number + by } : {}),
      ...(Math.abs(times.start_s - start_s) > 1e-5 ? times : {}),
    };
  });
}

/** @type {(notes: EditedNote[], edge: string, shift: Shift, length_s: number) => Changes} */
export const resized = (notes, edge, shift, length_s) =>
  each(notes, ({ start_s, end_s }) =>
    edge === "start"
      ? { start_s: tidy(clamp(shift(start_s), 0, end_s - SHORTEST_S)), end_s }
      : { start_s, end_s: tidy(Math.max(Math.min(shift(end_s), length_s), start_s + SHORTEST_S)) },
  );

/** @param {EditedNote[]} notes */
export const removed = (notes) => each(notes, () => ({ is_deleted: true }));

/** @type {(note: Omit<EditedNote, "id">) => Changes} */
export const added = ({ start_s, end_s, number, velocity }) => ({
  [newId()]: { start_s: tidy(start_s), end_s: tidy(end_s), number, velocity },
});

/** @type {(note: EditedNote, at_s: number) => Changes} */
export function split(note, at_s) {
  const { id, start_s, end_s, number, velocity, source, from_s = 0, to_s } = note;
  const cut_s = tidy(from_s + (at_s - start_s) / stretchOf(note));
  return {
    [id]: { start_s, end_s: tidy(at_s), ...(source ? { to_s: cut_s } : {}) },
    [newId()]: {
      ...{ start_s: tidy(at_s), end_s, number, velocity },
      ...(source ? { source, from_s: cut_s, to_s } : {}),
    },
  };
}

/**
 * The longest takes in the others, since a scoop or a slip is the short one.
 * @type {(notes: EditedNote[]) => Changes}
 */
export function joined(notes) {
  const main = notes.reduce((a, b) => (b.end_s - b.start_s > a.end_s - a.start_s + 1e-3 ? b : a));
  const end_s = notes.reduce((last, note) => Math.max(last, note.end_s), 0);
  const parts = notes.filter(({ source }) => source && source === main.source);
  const bends = parts.length > 1 ? { from_s: parts[0].from_s, to_s: parts.at(-1)?.to_s } : {};
  return { ...removed(notes), [main.id]: { start_s: notes[0].start_s, end_s, ...bends } };
}

/**
 * A note outside the scale goes to the neighbour on the side that it was played.
 * @param {EditedNote[]} notes
 * @param {Set<number>} scale With C as 0.
 * @param {(note: EditedNote) => boolean} isSharp
 */
export const fitted = (notes, scale, isSharp) =>
  each(
    notes.filter(({ number }) => !scale.has(number % 12)),
    (note) => ({ number: clamp(note.number + (isSharp(note) ? 1 : -1), 0, 127) }),
  );

/** @type {(note: EditedNote, recorded: Bend[]) => Bend[]} */
export function bendsOf(note, recorded) {
  const { start_s, end_s, from_s = 0, to_s = 0 } = note;
  const stretch = stretchOf(note);
  return recorded
    .filter(([time_s]) => time_s < to_s && stretch < Infinity)
    .map(
      ([time_s, semitones]) =>
        /** @type {Bend} */ ([start_s + Math.max(time_s - from_s, 0) * stretch, semitones]),
    )
    .filter(([time_s]) => time_s < end_s);
}
