// The keyboard, while a take is open. It works wherever the focus is, but in a field.

import { byId } from "../common/dom.js";

/** @import { Viewer } from "./viewer.js" */

const STEP_S = 1;
const FIELDS = "select, input:not([type=range], [type=radio])";

/** @param {Viewer} viewer */
export function startKeys(viewer) {
  const dialog = byId("viewer", HTMLDialogElement);
  /** @param {number} by_s */
  const step = (by_s) => () => viewer.seek(viewer.at_s + by_s);
  /** @param {string} id */
  const press = (id) => () => byId(id).click();
  /** @type {Record<string, () => void>} */
  const keys = {
    " ": press("viewer-play"),
    l: press("viewer-loop"),
    "+": press("viewer-in"),
    "=": press("viewer-in"),
    "-": press("viewer-out"),
    ArrowLeft: step(-STEP_S),
    ArrowDown: step(-STEP_S),
    ArrowRight: step(STEP_S),
    ArrowUp: step(STEP_S),
    Home: () => viewer.seek(viewer.scene.trim[0]),
    End: () => viewer.seek(viewer.scene.trim[1]),
  };
  addEventListener("keydown", (event) => {
    const { target, key, ctrlKey, metaKey, altKey, defaultPrevented } = event;
    if (!dialog.open || dialog.inert || defaultPrevented || altKey) return;
    if (!(target instanceof Element) || target.matches(FIELDS)) return;
    if (target !== document.body && !dialog.contains(target)) return;
    if (target.matches("[type=radio]") && key.startsWith("Arrow")) return;
    if (target.matches("button") && key === " ") return;
    const name = (ctrlKey || metaKey ? "Ctrl+" : "") + (key.length > 1 ? key : key.toLowerCase());
    const action = viewer.tool?.actionOf(name, event.shiftKey) ?? keys[name];
    if (!action) return;
    event.preventDefault();
    action();
  });
  // After a click, Space plays, and does not press the same button again.
  dialog.addEventListener("click", ({ detail, target }) => {
    if (detail && target === document.activeElement && target instanceof HTMLButtonElement) {
      byId("viewer-roll").focus({ preventScroll: true });
    }
  });
}
