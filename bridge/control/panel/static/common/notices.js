// What pitchwire has to say, at the foot of every view. A problem stands apart, so that the good
// news that follows it does not hide it, and the last few notices can be read again.

import { byId, element, setText } from "./dom.js";
import { withoutCommands } from "./words.js";

/** @import { Has, State } from "./state.js" */

const PROBLEM_MS = 15_000;
const MOST_KEPT = 20;
let problemTimer = 0;

/** @param {string} text */
export function tell(text) {
  setText(byId("notice"), text);
  byId("notice").classList.remove("problem");
  keep(text, "");
}

/** @param {string} text */
export function warn(text) {
  byId("refusal").hidden = false;
  setText(byId("refusal-text"), text);
  clearTimeout(problemTimer);
  problemTimer = setTimeout(dismiss, PROBLEM_MS);
  setText(byId("notice"), text);
  byId("notice").classList.add("problem");
  keep(text, "problem");
}

function dismiss() {
  byId("refusal").hidden = true;
}

/** @type {(text: string, kind: string) => void} */
function keep(text, kind) {
  const list = byId("notice-list");
  const time = element("time", {}, new Date().toLocaleTimeString([], { timeStyle: "short" }));
  list.append(element("li", { class: kind }, time, text));
  if (list.children.length > MOST_KEPT) list.firstElementChild?.remove();
}

export class Notices {
  constructor() {
    byId("refusal-close").onclick = dismiss;
    byId("notices").ontoggle = () => byId("notice-list").lastElementChild?.scrollIntoView(false);
  }

  /** @type {(state: State, has: Has) => void} */
  show({ notices }, has) {
    if (!has("notices")) return;
    for (const [text, isProblem] of notices) (isProblem ? warn : tell)(withoutCommands(text));
  }
}
