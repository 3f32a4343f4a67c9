// Editing notes with a mouse or a finger: by its middle a note moves, and by an end it is resized.

import { clamp } from "../common/dom.js";
import { moved, resized, withChanges } from "./note-changes.js";

/** @import { Span } from "../takes/player.js" */
/** @import { Gesture, Spot } from "../takes/take-gestures.js" */
/** @import { Changes, EditedNote } from "./note-changes.js" */
/** @import { Selection } from "./selection.js" */

/** @typedef {{note: EditedNote, edge: "start" | "end" | ""}} Hit */

const MOUSE = { reach: 3, edge: 7, steady: 5 }; // In pixels.
const FINGER = { reach: 14, edge: 14, steady: 12 };
const DOUBLE_MS = 400;

export class Pointer {
  #selection;
  #preview;
  #lastTap = { x: 0, y: 0, ms: -Infinity };

  /**
   * @param {Selection} selection
   * @param {(changes?: Changes) => void} preview Shows what a drag would do.
   */
  constructor(selection, preview) {
    this.#selection = selection;
    this.#preview = preview;
  }

  /** @param {Spot} spot */
  cursorAt(spot) {
    const hit = this.#hit(spot, MOUSE);
    return hit ? (hit.edge ? "ew-resize" : "move") : "";
  }

  /** @type {(start: Spot, event: PointerEvent) => Partial<Gesture>} */
  press(start, { pointerType, shiftKey, ctrlKey, metaKey }) {
    const [size, adds] = [pointerType === "touch" ? FINGER : MOUSE, shiftKey || ctrlKey || metaKey];
    const { seen, player } = this.#selection.viewer;
    const number = clamp(Math.round(seen.pitchAt(start.y)), 0, 127);
    if (start.x > seen.width) return { tap: () => player.audition({ number, velocity: 90 }) };
    const hit = this.#hit(start, size);
    if (hit) return this.#onNote(hit, start, adds, size.steady);
    const tap = () => this.#tapOnNothing(start, number);
    return size === FINGER ? { tap } : { tap, ...this.#lasso(start, adds) }; // A finger scrolls.
  }

  /** @type {(spot: Spot, size: typeof MOUSE) => Hit | null} */
  #hit({ x, y }, { reach, edge }) {
    const { seen, scene } = this.#selection.viewer;
    const pitch = seen.pitchAt(y);
    let [best, nearest] = [/** @type {Hit | null} */ (null), reach];
    for (const note of this.#selection.all) {
      const [left, right] = [seen.xOf(note.start_s), seen.xOf(note.end_s)];
      const above = Math.max(Math.abs(note.number - pitch) - 0.5, 0) * seen.rowPx;
      const away =
        Math.hypot(x - clamp(x, left, right), above) - Number(scene.selected.has(note.id));
      if (away > nearest) continue;
      const grip = Math.min(edge, (right - left) / 4);
      best = { note, edge: x > right - grip ? "end" : x < left + grip ? "start" : "" };
      nearest = away;
    }
    return best;
  }

  /** @type {(hit: Hit, start: Spot, adds: boolean, steady: number) => Gesture} */
  #onNote({ note, edge }, start, adds, steady) {
    const selection = this.#selection;
    const { seen, player } = selection.viewer;
    const [before, from_s, from] = [selection.notes, seen.timeAt(start.x), seen.pitchAt(start.y)];
    const wasSelected = before.includes(note);
    const notes = wasSelected ? before : withChanges([...(adds ? before : []), note], {});
    let [changes, heard, hasShifted] = [/** @type {Changes} */ ({}), note.number, false];
    selection.set(notes);
    player.audition(note);
    return {
      tap: () => wasSelected && selection.set(adds ? before.filter((n) => n !== note) : [note]),
      drag: ({ x, y }) => {
        const bottom = (seen.view.high - seen.view.low) * seen.rowPx;
        seen.scrollBy((x - clamp(x, 0, seen.width)) / 4, (y - clamp(y, 0, bottom)) / 4);
        hasShifted ||= Math.abs(x - start.x) > steady; // A retuned note keeps its time.
        const shift = selection.shift(from_s, hasShifted ? seen.timeAt(x) : from_s);
        const semitones = Math.round(seen.pitchAt(y) - from);
        if (!hasShifted && semitones) edge = ""; // Up or down, an end does as the middle.
        changes = edge
          ? resized(notes, edge, shift, seen.length_s)
          : moved(notes, semitones, shift, seen.length_s);
        const { number = note.number } = changes[note.id];
        if (number !== heard) player.audition({ ...note, number });
        heard = number;
        this.#preview(changes);
      },
      end: (isDone) => {
        this.#preview();
        if (isDone) selection.apply(changes);
      },
    };
  }

  /** @type {(start: Spot, adds: boolean) => Gesture} */
  #lasso(start, adds) {
    const selection = this.#selection;
    const { viewer } = selection;
    const [kept, from_s] = [adds ? selection.notes : [], viewer.seen.timeAt(start.x)];
    return {
      drag({ x, y }) {
        const span = /** @type {Span} */ ([from_s, viewer.seen.timeAt(x)].sort((a, b) => a - b));
        const pitches = [start.y, y].map((each) => viewer.seen.pitchAt(each)).sort((a, b) => a - b);
        const inside = selection.all.filter(
          ({ start_s, end_s, number }) =>
            end_s > span[0] &&
            start_s < span[1] &&
            Math.abs(number - clamp(number, pitches[0], pitches[1])) < 0.5,
        );
        viewer.scene.box = { span, pitches };
        selection.set([...kept, ...inside]);
      },
      end: () => viewer.show({ box: null }),
    };
  }

  /** @type {(spot: Spot, number: number) => void} */
  #tapOnNothing({ x, y }, number) {
    const [selection, last, ms] = [this.#selection, this.#lastTap, performance.now()];
    const isDouble = ms - last.ms < DOUBLE_MS && Math.hypot(x - last.x, y - last.y) < FINGER.reach;
    const time_s = selection.viewer.seen.timeAt(x);
    this.#lastTap = { x, y, ms: isDouble ? -Infinity : ms };
    if (isDouble) return selection.add(time_s, number);
    selection.set([]);
    selection.viewer.seek(time_s);
  }
}
