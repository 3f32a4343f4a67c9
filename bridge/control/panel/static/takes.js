// Recording, capturing, and the list of takes.

import { byId, element, setText } from "./dom.js";
import { withToken } from "./link.js";
import { clock } from "./words.js";

const TITLES = {
  "corrected.mid": "Corrected MIDI",
  "live.mid": "Live MIDI",
  "audio.wav": "Audio",
  "settings.toml": "Settings",
};

const addressOf = (take, file) => `/takes/${encodeURIComponent(take)}/${file}`;

function linksTo({ name, files }) {
  return files.map((file) =>
    element("a", { href: withToken(addressOf(name, file)), download: "" }, TITLES[file]),
  );
}

async function scoreOf(take, file) {
  const answer = await fetch(withToken(`${addressOf(take, file)}/score`)).catch(() => {
    throw new Error("pitchwire is out of reach.");
  });
  if (!answer.ok) throw new Error(await answer.text());
  return answer.json();
}

function row(take, onclick) {
  const { name, source, length_s, files, is_whole } = take;
  const details = [clock(length_s), source && name, !is_whole && "not finished yet"];
  const title = source || name;
  const opener = element("button", { class: "quiet", "aria-label": `Open ${title}` }, "Open");
  Object.assign(opener, { onclick, disabled: !files.length });
  return element(
    "li",
    {},
    element("b", {}, title),
    element("small", {}, details.filter(Boolean).join(", ")),
    element("span", { class: "files" }, opener, ...linksTo(take)),
  );
}

export class Takes {
  #isRecording = false;
  #asked = 0;
  #listed = "";
  #takes = [];
  #viewer;

  constructor(send, viewer) {
    this.#viewer = viewer;
    byId("record").onclick = () => send("record", !this.#isRecording);
    byId("capture").onclick = () => send("capture");
    addEventListener("focus", () => this.#list()); // One may have been renamed meanwhile.
  }

  show({ recording, recorded_s }, has) {
    if (has("recording", "recorded_s")) {
      this.#isRecording = recording;
      byId("record").setAttribute("aria-pressed", recording);
      setText(byId("record"), recording ? `Stop ${clock(recorded_s)}` : "Record");
    }
    if (has("takes_revision")) this.#list();
  }

  async open(name) {
    const find = () => this.#takes.find((each) => each.name === name);
    if (!find()) await this.#list();
    const take = find();
    if (!take) return;
    this.#viewer.open({
      title: take.source || name,
      length_s: take.length_s,
      audio: withToken(addressOf(name, "audio.wav")),
      links: linksTo(take),
      cues: scoreOf(name, take.files.includes("corrected.mid") ? "corrected.mid" : "live.mid"),
      curve: scoreOf(name, "audio.wav"),
    });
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
    const rows = found.takes.map((take) => row(take, () => this.open(take.name)));
    byId("take-list").replaceChildren(...rows);
  }
}
