// Play, Takes and Set-up, one at a time, and the dialogs that open over them.
// A dialog is never modal to the browser, which would put Panic and the notices out of reach.

import { all, byId, setAttributes } from "./dom.js";

const STEPS = new Map([
  ["ArrowLeft", -1],
  ["ArrowRight", 1],
]);
const tabs = all("[role=tab]");
const openDialogs = () => /** @type {HTMLDialogElement[]} */ (all("dialog[open]"));

export function startViews() {
  for (const [index, tab] of tabs.entries()) {
    tab.onclick = () => showView(viewOf(tab));
    tab.onkeydown = ({ key }) => {
      const next = tabs.at((index + (STEPS.get(key) ?? 0)) % tabs.length);
      if (!next || next === tab) return;
      next.focus();
      next.click();
    };
  }
  addEventListener("keydown", ({ key, defaultPrevented }) => {
    if (key === "Escape" && !defaultPrevented) openDialogs().at(-1)?.close();
  });
  showView(history.state?.view ?? "play"); // It outlasts a reload. The address holds the token.
}

/** @param {string} view "play", "takes" or "setup". */
export function showView(view) {
  for (const dialog of openDialogs()) dialog.close();
  for (const tab of tabs) {
    const isShown = viewOf(tab) === view;
    setAttributes(tab, { "aria-selected": isShown, tabindex: isShown ? 0 : -1 });
    byId(viewOf(tab)).hidden = !isShown;
  }
  history.replaceState({ view }, "");
}

/** @param {HTMLDialogElement} dialog */
export function openDialog(dialog) {
  if (dialog.open) return;
  const opener = document.activeElement;
  const onClose = () => {
    if (openDialogs().length) return;
    byId("views").inert = false;
    if (opener instanceof HTMLElement && document.activeElement?.role !== "tab") opener.focus();
  };
  dialog.addEventListener("close", onClose, { once: true });
  dialog.show();
  byId("views").inert = true;
}

/** @param {HTMLElement} tab */
const viewOf = (tab) => String(tab.getAttribute("aria-controls"));
