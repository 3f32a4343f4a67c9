// A control for each row of the parameter table.

import { byId, element } from "./dom.js";
import { knob } from "./knob.js";
import { label } from "./words.js";

const MOST_SEGMENTS = 3;

export class Parameters {
  #send;
  #controls = new Map();
  #presetValues = {};

  constructor(send) {
    this.#send = send;
  }

  build(table) {
    const groups = new Map();
    const main = [];
    this.#controls.clear();
    for (const parameter of table) {
      const { group, is_main } = parameter;
      if (!is_main && !groups.has(group)) groups.set(group, []);
      (is_main ? main : groups.get(group)).push(this.#control(parameter));
    }
    byId("main-parameters").replaceChildren(...main);
    const sections = [...groups].map(([name, controls]) =>
      element("fieldset", {}, element("legend", {}, name), ...controls),
    );
    byId("groups").replaceChildren(...sections);
  }

  show({ values, preset_values, edits }) {
    this.#presetValues = preset_values;
    for (const [name, { box, show }] of this.#controls) {
      show(values[name]);
      box.classList.toggle("edited", edits.includes(name));
    }
  }

  #control(parameter) {
    const { name, kind, choices, help } = parameter;
    const set = (value) => this.#send("set", name, value);
    const chooser = choices.length > MOST_SEGMENTS ? menu : segments;
    const make = { switch: toggle, choice: chooser }[kind] ?? knob;
    const { parts, show } = make(parameter, set, () => set(this.#presetValues[name]));
    const caption = element("span", { class: "caption" }, label(name));
    const box = element("div", { class: `control ${kind}`, title: help }, caption, ...parts);
    this.#controls.set(name, { box, show });
    return box;
  }
}

function toggle({ name }, set) {
  const box = element("input", { type: "checkbox", role: "switch", "aria-label": label(name) });
  box.onchange = () => set(box.checked);
  return { parts: [box], show: (value) => (box.checked = value) };
}

function menu({ name, choices }, set) {
  const options = choices.map((choice) => new Option(label(choice), choice));
  const select = element("select", { "aria-label": label(name) }, ...options);
  select.onchange = () => set(select.value);
  return { parts: [select], show: (value) => (select.value = value) };
}

function segments({ name, choices }, set) {
  const radios = choices.map((value) => element("input", { type: "radio", name, value }));
  const group = element(
    "div",
    { class: "segments", role: "radiogroup", "aria-label": label(name) },
    ...radios.map((radio) => element("label", {}, radio, label(radio.value))),
  );
  group.onchange = ({ target }) => set(target.value);
  return { parts: [group], show: (value) => (radios[choices.indexOf(value)].checked = true) };
}
