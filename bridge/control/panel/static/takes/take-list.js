// Draws takes under the headings of their days, and more of them as the end comes near.

import { byId, element, setText } from "../common/dom.js";
import { factsOf, TakeRow } from "./take-row.js";

/** @import { Take } from "./take-api.js" */
/** @import { Actions } from "./take-row.js" */

const ROWS_AT_ONCE = 60;
const DATE = new Intl.DateTimeFormat([], { dateStyle: "full" });
/** @type {Map<string, string>} */
const dates = new Map(); // Formatting thousands would take a while.

/** @param {Take} take */
function dayOf({ saved_s }) {
  const [date, now] = [new Date(1000 * saved_s), new Date()];
  const day = date.toDateString();
  if (day === now.toDateString()) return "Today";
  now.setDate(now.getDate() - 1);
  if (day === now.toDateString()) return "Yesterday";
  if (!dates.has(day)) dates.set(day, DATE.format(date));
  return String(dates.get(day));
}

/** @param {string} text Letter case and accents make no difference. */
const plain = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

/**
 * Those that have every word somewhere in their row or their heading.
 * @type {(takes: Take[], search: string) => Take[]}
 */
export function matching(takes, search) {
  const words = plain(search).split(/\s+/).filter(Boolean);
  if (!words.length) return takes;
  return takes.filter((take) => {
    const text = plain([take.title, take.source, take.name, dayOf(take), ...factsOf(take)].join());
    return words.every((word) => text.includes(word));
  });
}

export class TakeList {
  #actions;
  #list = byId("take-list");
  #more = byId("more-takes");
  /** @type {Take[]} */
  #takes = [];
  #isTrash = false;
  #count = ROWS_AT_ONCE;
  /** @type {Map<string, TakeRow>} */
  #rows = new Map();
  #end = new IntersectionObserver((seen) => seen.at(-1)?.isIntersecting && this.#showMore(), {
    root: byId("takes"),
    rootMargin: "600px",
  });

  /** @param {Actions} actions */
  constructor(actions) {
    this.#actions = actions;
    this.#more.onclick = () => this.#showMore();
  }

  startOver() {
    this.#count = ROWS_AT_ONCE;
  }

  /** @type {(takes: Take[], isTrash: boolean) => void} */
  show(takes, isTrash) {
    [this.#takes, this.#isTrash] = [takes, isTrash];
    const rows = new Map();
    /** @type {Element[]} */
    const items = [];
    let lastDay = "";
    for (const take of takes.slice(0, this.#count)) {
      const [key, day] = [isTrash ? `/${take.slot}` : take.name, dayOf(take)];
      const row = this.#rows.get(key) ?? new TakeRow(take, this.#actions);
      if (day !== lastDay && !isTrash) items.push(element("li", {}, element("h3", {}, day)));
      row.show(take, isTrash ? "Restore" : "Undo");
      rows.set(key, row);
      items.push(row.item);
      lastDay = day;
    }
    this.#rows = rows;
    const kept = new Set(items);
    for (const old of [...this.#list.children]) if (!kept.has(old)) old.remove();
    let next = this.#list.firstElementChild;
    for (const item of items) {
      if (item === next) next = item.nextElementSibling;
      else this.#list.insertBefore(item, next);
    }
    this.#more.hidden = takes.length <= this.#count;
    setText(this.#more, `Show more (${(takes.length - rows.size).toLocaleString()} left)`);
    this.#end.disconnect(); // It tells only of a change, unless it begins afresh.
    this.#end.observe(this.#more);
  }

  #showMore() {
    this.#count += ROWS_AT_ONCE;
    this.show(this.#takes, this.#isTrash);
  }
}
