// Asking for a take's name, and whether the user is sure.

import { byId, element, setText } from "../common/dom.js";
import { openDialog } from "../common/views.js";

const MOST_NAME_LENGTH = 200;

/**
 * A field takes the place of `shown`. It stays, with its text, until `save` has succeeded.
 * @type {(shown: HTMLElement, name: string, save: (name: string) => Promise<boolean>) => void}
 */
export function askName(shown, name, save) {
  if (shown.hidden) return /** @type {HTMLElement} */ (shown.nextElementSibling).focus();
  const opener = /** @type {HTMLElement} */ (document.activeElement);
  const field = element("input", {
    "aria-label": "Name of the take",
    class: "naming",
    dir: "auto",
    maxlength: MOST_NAME_LENGTH,
    value: name,
  });
  let isBusy = false;
  const close = () => {
    isBusy = true;
    shown.hidden = false;
    if (document.activeElement === field) opener.focus();
    field.remove();
  };
  const finish = async () => {
    if (isBusy) return;
    isBusy = true;
    if (field.value.trim() === name || (await save(field.value.trim()))) close();
    else isBusy = false;
  };
  field.onblur = finish;
  field.onkeydown = (event) => {
    if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") finish();
    else close();
  };
  shown.after(field);
  shown.hidden = true;
  field.focus();
  field.select();
}

/** @type {(question: string, verb: string) => Promise<boolean>} */
export function isSure(question, verb) {
  const [dialog, viewer] = [byId("sure", HTMLDialogElement), byId("viewer")];
  setText(byId("sure-text"), question);
  setText(byId("sure-yes"), verb);
  dialog.returnValue = "";
  byId("sure-yes").onclick = () => dialog.close("yes");
  byId("sure-no").onclick = () => dialog.close();
  openDialog(dialog);
  viewer.inert = true;
  return new Promise((resolve) => {
    dialog.onclose = () => {
      viewer.inert = false;
      resolve(dialog.returnValue === "yes");
    };
  });
}
