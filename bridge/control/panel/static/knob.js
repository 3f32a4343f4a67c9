// A knob: drag it, use the arrow keys, or type into its value.

import { clamp, element, shape } from "./dom.js";
import { asTyped, label, valueText } from "./words.js";

const TRAVEL_PX = 220; // From end to end.
const FINE = 0.15; // With Shift held.
const SWEEP_DEGREES = 270;
const ARC = "M-21.2 21.2A30 30 0 1 1 21.2 21.2";
const STEPS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 };

export function knob(parameter, set, reset) {
  const { low, high, kind } = parameter;
  const name = label(parameter.name);
  const step = kind === "number" && high - low <= 2 ? 0.01 : 1;
  const share = (number) => (number - low) / (high - low);
  const origin = low < 0 && high > 0 ? share(0) : 0;
  const arc = shape("path", { d: ARC, pathLength: 1, class: "arc" });
  const pointer = shape("line", { y1: -9, y2: -18 });
  const face = [shape("path", { d: ARC }), arc, shape("circle", { r: 22 }), pointer];
  const range = { "aria-valuemin": low, "aria-valuemax": high };
  const dial = element(
    "div",
    { class: "dial", role: "slider", tabindex: 0, "aria-label": name, ...range },
    shape("svg", { viewBox: "-34 -34 68 62" }, ...face),
  );
  const field = element("input", { "aria-label": `${name}, typed`, maxlength: 40 });
  let value = low;
  let drag = null;

  function show(number) {
    value = number;
    arc.style.strokeDasharray = `${Math.abs(share(value) - origin)} 2`;
    arc.style.strokeDashoffset = -Math.min(share(value), origin);
    pointer.setAttribute("transform", `rotate(${(share(value) - 0.5) * SWEEP_DEGREES})`);
    dial.setAttribute("aria-valuenow", value);
    dial.setAttribute("aria-valuetext", valueText(parameter, value));
    if (!field.dataset.typing) field.value = valueText(parameter, value);
  }

  function turnTo(number) {
    const stepped = Number(clamp(Math.round(number / step) * step, low, high).toFixed(2));
    if (stepped === value) return;
    show(stepped);
    set(stepped);
  }

  dial.onpointerdown = (event) => {
    if (event.button) return;
    dial.setPointerCapture(event.pointerId);
    drag = { place: event.clientX - event.clientY, number: value };
  };
  dial.onpointermove = (event) => {
    if (!drag) return;
    const place = event.clientX - event.clientY;
    const moved = ((place - drag.place) / TRAVEL_PX) * (event.shiftKey ? FINE : 1);
    drag = { place, number: clamp(drag.number + moved * (high - low), low, high) };
    turnTo(drag.number);
  };
  dial.onlostpointercapture = () => (drag = null);
  dial.ondblclick = reset;
  dial.onkeydown = (event) => {
    const { key } = event;
    if (key in STEPS) turnTo(value + STEPS[key] * step);
    else if (key === "Home" || key === "End") turnTo(key === "Home" ? low : high);
    else if (key === "Delete" || key === "Backspace") reset();
    else return;
    event.preventDefault();
  };
  field.onfocus = () => field.select();
  field.oninput = () => (field.dataset.typing = "yes");
  field.onchange = () => {
    delete field.dataset.typing;
    set(asTyped(field.value));
  };
  field.onblur = () => {
    delete field.dataset.typing;
    show(value);
  };
  return { parts: [dial, field], show };
}
