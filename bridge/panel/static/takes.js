// Recording, capturing, and the list of takes.

import { byId, element, setText } from "./dom.js";
import { withToken } from "./link.js";

const TITLES = {
  "corrected.mid": "Corrected MIDI",
  "live.mid": "Live MIDI",
  "audio.wav": "Audio",
  "settings.toml": "Settings",
};

function clock(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

function row({ name, length_s, files, is_whole }) {
  const links = files.map((file) => {
    const href = withToken(`/takes/${encodeURIComponent(name)}/${file}`);
    return element("a", { href, download: "" }, TITLES[file]);
  });
  const length = element("small", {}, clock(length_s) + (is_whole ? "" : ", not finished yet"));
  return element("li", {}, element("b", {}, name), length, element("span", {}, ...links));
}

export class Takes {
  #isRecording = false;
  #asked = 0;
  #listed = "";

  constructor(send) {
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
    byId("take-list").replaceChildren(...found.takes.map(row));
  }
}
