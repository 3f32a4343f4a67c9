// A knob: drag it, use the arrow keys, or type into its value.

import { clamp, element, setAttributes, shape } from "./dom.js";
import { asTyped, label, valueText } from "./words.js";

/** @import { Maker } from "./parameters.js" */

const TRAVEL_PX = 220; // From end to end.
const SIDEWAYS_PX = 10; // A finger turns it only by moving sideways. Up and down is for scrolling.
const FINE = 0.15; // With Shift held.
const SWEEP_DEGREES = 270;
const ARC = "M-21.2 21.2A30 30 0 1 1 21.2 21.2";
/** @type {Record<string, number>} */
const STEPS = {
  ArrowUp: 1,
  ArrowRight: 1,
  ArrowDown: -1,
  ArrowLeft: -1,
  PageUp: 10,
  PageDown: -10,
};
/** @type {Record<string, string[]>} */
const ENDS = { response: ["quick", "sure"], bend_amount: ["tuned", "free"] };

/** @type {Maker} */
export function knob(parameter, set, reset) {
  const { low, high, kind } = parameter;
  const name = label(parameter.name);
  const step = kind === "number" && high - low <= 2 ? 0.01 : 1;
  /** @param {number} number */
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
    ...(ENDS[parameter.name] ?? []).map((word) => element("small", {}, word)),
  );
  const field = element("input", { "aria-label": `${name}, typed`, maxlength: 40 });
  let value = low;
  let isTyping = false;

  /** @param {number} number */
  function show(number) {
    value = number;
    arc.style.strokeDasharray = `${Math.abs(share(value) - origin)} 2`;
    arc.style.strokeDashoffset = String(-Math.min(share(value), origin));
    pointer.setAttribute("transform", `rotate(${(share(value) - 0.5) * SWEEP_DEGREES})`);
    setAttributes(dial, { "aria-valuenow": value, "aria-valuetext": valueText(parameter, value) });
    if (!isTyping) field.value = valueText(parameter, value);
  }

  /** @param {number} number */
  function turnTo(number) {
    const stepped = Number(clamp(Math.round(number / step) * step, low, high).toFixed(2));
    if (stepped === value) return;
    show(stepped);
    set(stepped);
  }

  dial.onpointerdown = (down) => {
    if (down.button) return;
    dial.setPointerCapture(down.pointerId);
    const isFinger = down.pointerType !== "mouse";
    let [last, number, isTurning] = [down, value, !isFinger];
    dial.onpointermove = (event) => {
      const [right, up] = [event.clientX - last.clientX, last.clientY - event.clientY];
      isTurning ||= Math.abs(right) > Math.max(SIDEWAYS_PX, 2 * Math.abs(up));
      if (!isTurning) return;
      const moved = ((isFinger ? right : right + up) / TRAVEL_PX) * (event.shiftKey ? FINE : 1);
      [last, number] = [event, clamp(number + moved * (high - low), low, high)];
      turnTo(number);
    };
  };
  dial.onlostpointercapture = () => {
    dial.onpointermove = null;
  };
  dial.ondblclick = reset;
  dial.onkeydown = (event) => {
    const { key } = event;
    if (key in STEPS) turnTo(value + STEPS[key] * step);
    else if (key === "Home" || key === "End") turnTo(key === "Home" ? low : high);
    else if (key === "Delete" || key === "Backspace") reset();
    else return;
    event.preventDefault();
  };

  /** @param {boolean} isMeant */
  function endTyping(isMeant) {
    if (isTyping && isMeant) set(asTyped(parameter, field.value));
    isTyping = false;
    show(value);
  }

  field.onfocus = () => field.select();
  field.oninput = () => {
    isTyping = true;
  };
  field.onkeydown = ({ key }) => {
    if (key === "Enter" || key === "Escape") endTyping(key === "Enter");
  };
  field.onblur = () => endTyping(true);
  return { parts: [dial, field], show: (sent) => show(Number(sent)) };
}
