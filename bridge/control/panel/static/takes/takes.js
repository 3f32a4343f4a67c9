// The list of takes.

import { button, byId, element, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { warn } from "../common/notices.js";
import { clock } from "../common/words.js";

/** @import { Has, State } from "../common/state.js" */
/** @import { Viewer } from "./viewer.js" */

/** @typedef {{takes_revision: number | null}} TakesState */

/**
 * @typedef {object} Take
 * @property {string} name
 * @property {string} source The file that it was converted from, if any.
 * @property {number} length_s
 * @property {string[]} files
 * @property {boolean} is_whole
 */

/** @type {Record<string, string>} */
const TITLES = {
  "corrected.mid": "Corrected MIDI",
  "live.mid": "Live MIDI",
  "audio.wav": "Audio",
  "settings.toml": "Settings",
};

/** @type {(take: string, file: string) => string} */
const addressOf = (take, file) => `/takes/${encodeURIComponent(take)}/${file}`;

/** @param {Take} take */
function linksTo({ name, files }) {
  return files.map((file) =>
    element("a", { href: withToken(addressOf(name, file)), download: "" }, TITLES[file]),
  );
}

/** @type {(take: string, file: string) => Promise<any>} */
async function scoreOf(take, file) {
  const answer = await fetch(withToken(`${addressOf(take, file)}/score`)).catch(() => {
    throw new Error("pitchwire is out of reach.");
  });
  if (!answer.ok) throw new Error(await answer.text());
  return answer.json();
}

/** @type {(take: Take, onclick: () => void) => HTMLElement} */
function row(take, onclick) {
  const { name, source, length_s, files, is_whole } = take;
  const details = [clock(length_s), source && name];
  const title = source || name;
  const opener = button("Open", onclick, { class: "quiet", "aria-label": `Open ${title}` });
  opener.disabled = !files.length;
  // Once pitchwire has gone, the page cannot know whether it was finished.
  const progress = is_whole ? "" : element("span", { class: "while-linked" }, ", not finished yet");
  return element(
    "li",
    {},
    element("b", {}, title),
    element("small", {}, details.filter(Boolean).join(", "), progress),
    element("span", { class: "files" }, opener, ...linksTo(take)),
  );
}

export class Takes {
  #asked = 0;
  #listed = "";
  /** @type {Take[]} */
  #takes = [];
  #viewer;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    addEventListener("focus", () => this.#list()); // One may have been renamed meanwhile.
  }

  /** @type {(state: State, has: Has) => void} */
  show(_, has) {
    if (has("takes_revision")) this.#list();
  }

  /** @param {string} name */
  async open(name, { isPlaying = false } = {}) {
    const find = () => this.#takes.find((each) => each.name === name);
    if (!find()) await this.#list();
    const take = find();
    if (!take) return warn(`The take "${name}" is gone. It may have been moved.`);
    this.#viewer.open({
      title: take.source || name,
      length_s: take.length_s,
      audio: withToken(addressOf(name, "audio.wav")),
      links: linksTo(take),
      cues: scoreOf(name, take.files.includes("corrected.mid") ? "corrected.mid" : "live.mid"),
      curve: scoreOf(name, "audio.wav"),
    });
    if (isPlaying) this.#viewer.play();
  }

  async #list() {
    const asked = ++this.#asked;
    const found = await fetch(withToken("/takes"))
      .then((answer) => answer.json())
      .catch(() => null); // The link says why, and asks again when it is back.
    // New links would lose a click that is under way.
    if (!found || asked !== this.#asked || JSON.stringify(found) === this.#listed) return;
    this.#listed = JSON.stringify(found);
    setText(byId("takes-folder"), found.folder);
    byId("no-takes").hidden = found.takes.length > 0;
    this.#takes = found.takes;
    const rows = this.#takes.map((take) => row(take, () => this.open(take.name)));
    byId("take-list").replaceChildren(...rows);
  }
}
