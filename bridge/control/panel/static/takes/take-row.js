// One take in the list. It is changed in place, so that it keeps the focus and a click under way.

import { button, element, setAttributes, setPressed, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { clock } from "../common/words.js";
import { pathOf, titleOf } from "./take-api.js";
import { askName } from "./take-prompts.js";

/** @import { Take } from "./take-api.js" */

/**
 * @typedef {object} Actions
 * @property {(take: Take) => unknown} open
 * @property {(take: Take, patch: object) => Promise<boolean>} label
 * @property {(take: Take) => unknown} remove
 * @property {(take: Take) => unknown} restore
 */

const TIME = new Intl.DateTimeFormat([], { timeStyle: "short" });

/** @param {Take} take */
export const factsOf = ({ length_s, preset, bpm }) =>
  [clock(length_s), preset, bpm ? `${Number(bpm.toFixed(1))} BPM` : ""].filter(Boolean);

export class TakeRow {
  item = element("li", { class: "take" });
  #take;
  #picture = element("img", { alt: "", loading: "lazy", width: 120, height: 40 });
  #title = element("b", { dir: "auto" });
  #facts = element("span");
  // Once pitchwire has gone, the page cannot know whether it was finished.
  #unfinished = element("span", { class: "while-linked" }, " · not finished yet");
  #problem = element("span", { class: "problem" });
  #buttons;

  /**
   * @param {Take} take
   * @param {Actions} actions
   */
  constructor(take, actions) {
    this.#take = take;
    /** @type {() => void} */
    const rename = () =>
      askName(buttons.open, titleOf(this.#take), (name) =>
        actions.label(this.#take, { name: name || null }),
      );
    const star = () => actions.label(this.#take, { is_starred: !this.#take.is_starred || null });
    const buttons = {
      open: button("", () => actions.open(this.#take), { class: "opener" }),
      star: button("★", star, { class: "quiet star" }),
      rename: button("Rename", rename, { class: "quiet" }),
      remove: button("Delete", () => actions.remove(this.#take), { class: "quiet" }),
      restore: button("Undo", () => actions.restore(this.#take), { class: "quiet" }),
    };
    const details = element("small", {}, this.#facts, this.#unfinished, this.#problem);
    buttons.open.append(this.#picture, this.#title, details);
    this.#picture.onerror = () => this.#picture.removeAttribute("src");
    this.item.append(...Object.values(buttons));
    this.#buttons = buttons;
  }

  /** @type {(take: Take, restoring: string) => void} */
  show(take, restoring) {
    const [{ open, star, rename, remove, restore }, title] = [this.#buttons, titleOf(take)];
    const [isDeleted, hadFocus] = [Boolean(take.slot), this.item.contains(document.activeElement)];
    const wasDeleted = this.item.classList.contains("deleted");
    this.#take = take;
    setText(this.#title, title);
    const when = isDeleted ? "Deleted" : TIME.format(1000 * take.saved_s);
    setText(this.#facts, [when, ...factsOf(take)].join(" · "));
    setText(this.#problem, take.problem && `\n${take.problem}`);
    setText(restore, restoring);
    setPressed(star, take.is_starred);
    const verbs = { Open: open, Star: star, Rename: rename, Delete: remove, [restoring]: restore };
    for (const [verb, each] of Object.entries(verbs)) {
      setAttributes(each, { "aria-label": `${verb} ${title}` });
    }
    this.item.classList.toggle("deleted", isDeleted);
    this.#unfinished.hidden = take.is_whole;
    open.disabled = isDeleted || !take.files.length;
    star.hidden = rename.hidden = remove.hidden = isDeleted;
    restore.hidden = !isDeleted;
    if (hadFocus && isDeleted !== wasDeleted) (isDeleted ? restore : open).focus();
    const source = `${withToken(pathOf(take.name, "picture.svg"))}&stamp=${take.stamp}`;
    if (!open.disabled && this.#picture.getAttribute("src") !== source) this.#picture.src = source;
  }
}
