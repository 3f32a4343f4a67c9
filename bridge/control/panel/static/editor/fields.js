// The editor's menus and number fields.

import { byId, element } from "../common/dom.js";
import { warn } from "../common/notices.js";

/** @type {(id: string, choices: string[][], chosen: string) => void} Each is a value and its text. */
export function fillMenu(id, choices, chosen) {
  const menu = byId(id, HTMLSelectElement);
  if (menu.dataset.choices !== JSON.stringify(choices)) {
    menu.dataset.choices = JSON.stringify(choices); // New ones would close it, if it is open.
    menu.replaceChildren(...choices.map(([value, text]) => element("option", { value }, text)));
  }
  menu.value = chosen;
}

/** @type {(id: string, onChoice: (value: string) => unknown) => void} */
export function onMenu(id, onChoice) {
  const menu = byId(id, HTMLSelectElement);
  menu.onchange = () => onChoice(menu.value);
}

/**
 * What is being typed stays.
 * @type {(id: string, value: number | undefined) => void}
 */
export function fillField(id, value) {
  const field = byId(id, HTMLInputElement);
  field.dataset.stored = value === undefined ? "" : String(Number(value.toFixed(2)));
  if (!field.dataset.isTyping) field.value = field.dataset.stored;
}

/**
 * An empty field gives null. Escape puts back what was there.
 * @type {(id: string, name: string, onNumber: (value: number | null) => unknown) => void}
 */
export function onField(id, name, onNumber) {
  const field = byId(id, HTMLInputElement);
  const reset = () => {
    field.dataset.isTyping = "";
    field.value = field.dataset.stored ?? "";
  };
  const finish = () => {
    if (!field.dataset.isTyping) return;
    const { validity, value, valueAsNumber, min, max, step } = field;
    const isValid = validity.valid;
    reset();
    const kind = step === "any" ? "a number" : "a whole number";
    if (isValid) onNumber(value ? valueAsNumber : null);
    else warn(`${name} takes ${kind} from ${min} to ${max}.`);
  };
  field.oninput = () => {
    field.dataset.isTyping = "yes";
  };
  field.onchange = field.onblur = finish;
  field.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    if (event.key === "Enter") finish();
    else reset();
    byId("viewer-roll").focus();
  };
}
