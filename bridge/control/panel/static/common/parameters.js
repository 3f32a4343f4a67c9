// A control for each row of the parameter table. It goes where the page has a place for it by
// name, or else among the main ones or into its group.

import { all, byId, element } from "./dom.js";
import { knob } from "./knob.js";
import { label } from "./words.js";

/** @import { Link } from "./link.js" */
/** @import { Has, Parameter, State, Value, Values } from "./state.js" */

/** @typedef {{parts: HTMLElement[], show: (value: Value) => void}} Control */
/** @typedef {(row: Parameter, set: (value: Value) => void, reset: () => void) => Control} Maker */

const MOST_SEGMENTS = 3;

/** @param {Value} scale */
const isSetOfNotes = (scale) => /^[A-G]/.test(String(scale));

/**
 * When a parameter does nothing, and why.
 * @type {Record<string, (values: Values) => string | false>}
 */
const IDLE = {
  key: ({ scale }) => (scale === "chromatic" || isSetOfNotes(scale)) && "Choose a scale to use it.",
  bend_amount: ({ midi_mode }) => midi_mode === "notes" && "Choose Bend or MPE to use it.",
  bank: ({ program }) => !program && "Choose a program to use it.",
  sub_bank: ({ program }) => !program && "Choose a program to use it.",
};

export class Parameters {
  #link;
  /** @type {Map<string, Control & {box: HTMLElement, help: string}>} */
  #controls = new Map();
  /** @type {Values} */
  #presetValues = {};

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
  }

  /** @type {(state: State, has: Has) => void} */
  show({ parameters, values, preset_values, edits, locked }, has) {
    if (has("parameters")) this.#build(parameters);
    // Values from before the last command would pull a moving knob back.
    else if (!(this.#link.isCurrent && has("values", "handled"))) return;
    this.#presetValues = preset_values;
    for (const [name, { box, help, show }] of this.#controls) {
      const whyIdle = IDLE[name]?.(values);
      show(values[name]);
      box.classList.toggle("edited", edits.includes(name));
      box.classList.toggle("locked", locked.includes(name));
      box.classList.toggle("idle", Boolean(whyIdle));
      box.title = whyIdle ? `${help} ${whyIdle}` : help;
    }
  }

  /** @param {Parameter[]} table */
  #build(table) {
    /** @type {Map<string, HTMLElement>} */
    const groups = new Map();
    const main = [];
    this.#controls.clear();
    for (const parameter of table) {
      const { name, group, is_main } = parameter;
      const [box, [place]] = [this.#control(parameter), all(`[data-parameter=${name}]`)];
      if (place) {
        place.replaceChildren(box);
      } else if (is_main) {
        main.push(box);
      } else {
        const fieldset = groups.get(group) ?? element("fieldset", {}, element("legend", {}, group));
        groups.set(group, fieldset);
        fieldset.append(box);
      }
    }
    byId("main-parameters").replaceChildren(...main);
    byId("groups").replaceChildren(...groups.values());
  }

  /** @param {Parameter} parameter */
  #control(parameter) {
    const { name, kind, choices, help } = parameter;
    /** @param {Value} value */
    const set = (value) => this.#link.send("set", name, value);
    const chooser = choices.length > MOST_SEGMENTS ? menu : segments;
    const make = { switch: toggle, choice: chooser }[kind] ?? knob;
    const control = make(parameter, set, () => set(this.#presetValues[name]));
    const caption = element("span", { class: "caption" }, label(name));
    const box = element("div", { class: `control ${kind}` }, caption, ...control.parts);
    this.#controls.set(name, { ...control, box, help });
    return box;
  }
}

/** @type {Maker} */
function toggle({ name }, set) {
  const box = element("input", { type: "checkbox", role: "switch", "aria-label": label(name) });
  box.onchange = () => set(box.checked);
  return { parts: [box], show: (value) => Object.assign(box, { checked: value }) };
}

/** @type {Maker} */
function menu({ name, choices }, set) {
  const options = choices.map((choice) => new Option(label(choice), choice));
  const select = element("select", { "aria-label": label(name) }, ...options);
  select.onchange = () => set(select.value);
  const other = Object.assign(new Option("Your own notes"), { disabled: true });
  /** @param {Value} value */
  function show(value) {
    if (choices.includes(String(value))) {
      other.remove();
      select.value = String(value);
    } else {
      select.append(other);
      other.selected = true;
    }
  }
  return { parts: [select], show };
}

/** @type {Maker} */
function segments({ name, choices }, set) {
  const radios = choices.map((value) => element("input", { type: "radio", name, value }));
  const group = element(
    "div",
    { class: "segments", role: "radiogroup", "aria-label": label(name) },
    ...radios.map((radio) => element("label", {}, radio, label(radio.value))),
  );
  for (const radio of radios) radio.onchange = () => set(radio.value);
  /** @param {Value} value */
  function show(value) {
    for (const radio of radios) radio.checked = radio.value === value;
  }
  return { parts: [group], show };
}
