// Shows a control's `title` at the foot of the page, for a finger and a keyboard as for a mouse.

import { byId, setText } from "./dom.js";

const HOLD_MS = 500; // A tap on a button is for playing. A longer press also asks what it does.
const READING_MS = 6000;
let timer = 0;

export function startHelp() {
  addEventListener("pointerover", ({ pointerType, target }) => {
    if (pointerType === "mouse") show(target);
  });
  addEventListener("keyup", ({ key, target }) => key === "Tab" && show(target));
  addEventListener("pointerdown", ({ pointerType, target }) => {
    if (pointerType === "mouse") return;
    show(null);
    const holding = setTimeout(() => show(target), HOLD_MS);
    for (const name of ["pointerup", "pointercancel"]) {
      addEventListener(name, () => clearTimeout(holding), { once: true });
    }
  });
  addEventListener("pointerup", ({ target }) => {
    if (target instanceof Element && !target.closest("button")) show(target);
  });
}

/** @param {EventTarget | null} target */
function show(target) {
  const titled = target instanceof Element ? target.closest("[title]") : null;
  setText(byId("help"), titled?.getAttribute("title") ?? "");
  clearTimeout(timer);
  if (titled) timer = setTimeout(() => show(null), READING_MS);
}
