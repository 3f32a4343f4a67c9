// What the editor's buttons and keys do.

/** @import { Selection } from "./selection.js" */

/** @type {(selection: Selection) => Record<string, () => unknown>} By a button's `data-does`. */
export const buttonActions = (selection) => ({
  previous: () => selection.step(-1),
  next: () => selection.step(1),
  down: () => selection.retune(-1),
  up: () => selection.retune(1),
  split: () => selection.split(),
  join: () => selection.join(),
  add: () => selection.add(),
  remove: () => selection.remove(),
  trim: () => selection.trim(),
  untrim: () => selection.store.change({ from_s: null, to_s: null }),
});

/**
 * With nothing selected, the arrows and Escape are left to the viewer.
 * @type {(selection: Selection, key: string, hasShift: boolean) => (() => unknown) | undefined}
 */
export function actionOf(selection, key, hasShift) {
  const [{ store, viewer }, { split, join, add, remove, trim }] = [
    selection,
    buttonActions(selection),
  ];
  const semitones = hasShift ? 12 : 1;
  /** @type {Record<string, () => unknown>} */
  const always = {
    n: () => selection.step(1, hasShift),
    p: () => selection.step(-1, hasShift),
    s: split,
    j: join,
    a: add,
    t: trim,
    Delete: remove,
    Backspace: remove,
    "Ctrl+a": () => selection.set(selection.all),
    "Ctrl+z": () => store.step(hasShift ? "redo" : "undo"),
    "Ctrl+y": () => store.step("redo"),
  };
  /** @type {Record<string, () => unknown>} */
  const withNotes = {
    ArrowUp: () => selection.retune(semitones),
    ArrowDown: () => selection.retune(-semitones),
    ArrowLeft: () => selection.nudge(-1, hasShift),
    ArrowRight: () => selection.nudge(1, hasShift),
    Escape() {
      selection.set([]);
      viewer.mark(null);
    },
  };
  return always[key] ?? (selection.notes.length ? withNotes[key] : undefined);
}
