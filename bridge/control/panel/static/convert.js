// Sends a file to be converted, and shows how it fares.

import { byId, element, setText } from "./dom.js";
import { withToken } from "./link.js";
import { counted } from "./words.js";

const VERBS = { uploading: "Sending", converting: "Converting", saving: "Saving" };

export class Convert {
  #openTake;
  #mostBytes = Infinity;
  #latest = null; // The conversion that pitchwire last told of, from whichever page.
  #watched = null; // The id of the one whose end is news here.
  #own = null; // The last file that this page sent, and its id.
  #request = null;

  constructor(send, openTake) {
    this.#openTake = openTake;
    const input = byId("convert");
    input.onchange = () => {
      if (input.files.length) this.#upload(input.files[0]);
      input.value = ""; // So that the same file can be chosen again.
    };
    byId("conversion-cancel").onclick = () => {
      send("cancel_conversion");
      if (!this.#isBusy || byId("drop").inert) this.#request?.abort(); // Else pitchwire answers.
    };
    const hasFiles = ({ dataTransfer }) => dataTransfer.types.includes("Files");
    const mark = (isOver) => document.body.classList.toggle("dropping", isOver);
    document.ondragover = (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      mark(true);
    };
    document.ondragleave = ({ relatedTarget }) => relatedTarget || mark(false);
    document.ondrop = (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault(); // The browser would leave the panel to show the file.
      mark(false);
      const { files } = event.dataTransfer;
      const isUnable = byId("drop").hidden || byId("drop").inert;
      if (isUnable) this.#fail('To convert files here, start "pitchwire run".');
      else if (files.length === 1) this.#upload(files[0]);
      else this.#fail("Drop one file at a time.");
      byId("conversion").scrollIntoView({ block: "nearest" });
    };
  }

  show({ conversion, most_upload_bytes, is_demo }, has) {
    if (has("most_upload_bytes")) {
      this.#mostBytes = most_upload_bytes;
      byId("drop").hidden = byId("convert-hint").hidden = is_demo;
      const usage = `Drop a recording or a video of up to ${this.#limit} here to make it a take.`;
      setText(byId("convert-hint"), usage);
    }
    if (!has("conversion")) return;
    const wasBusy = this.#isBusy;
    this.#latest = conversion;
    if (wasBusy && !this.#isBusy) this.#request?.abort(); // The rest of the file is not wanted.
    if (wasBusy && !conversion) this.#fail("pitchwire stopped before the file was converted.");
    if (!conversion) this.#watched = this.#own = null;
    this.#showLatest();
  }

  get #limit() {
    return `${this.#mostBytes / 1e9} GB`;
  }

  get #isBusy() {
    return this.#latest?.stage in VERBS;
  }

  #upload(file, track = "") {
    if (this.#isBusy || this.#request) {
      return setText(byId("conversion-problem"), "Wait for this file first, or cancel it.");
    }
    if (file.size > this.#mostBytes) {
      const remedy = '"pitchwire convert" takes any size.';
      return this.#fail(`"${file.name}" is too big: the limit is ${this.#limit}. ${remedy}`);
    }
    const request = (this.#request = new XMLHttpRequest());
    const query = new URLSearchParams({ name: file.name, track });
    request.open("POST", `${withToken("/takes")}&${query}`);
    request.onloadend = () => (this.#request = null);
    request.onabort = () => this.#present({ text: "Cancelled. Nothing was saved." });
    request.onerror = () => {
      const remedy = "Check the file and the connection, and send it again.";
      this.#fail(`"${file.name}" was cut off on its way to pitchwire. ${remedy}`);
    };
    request.onload = () => {
      if (request.status !== 202) return this.#fail(request.responseText);
      this.#watched = JSON.parse(request.responseText).id;
      this.#own = { file, id: this.#watched };
      this.#showLatest();
    };
    this.#present({ text: `Sending "${file.name}"…`, progress: 0 });
    request.send(file);
  }

  #showLatest() {
    if (this.#isBusy) this.#watched = this.#latest.id;
    if (!this.#latest || this.#latest.id !== this.#watched) return;
    const { stage, name, progress, message } = this.#latest;
    if (this.#isBusy) this.#present({ text: `${VERBS[stage]} "${name}"…`, progress });
    else if (stage === "done") this.#showResult(this.#latest);
    else this.#present(stage === "failed" ? { problem: message } : { text: message });
  }

  #showResult({ id, name, take, note_count, warnings, track, track_count }) {
    const action = (label, onclick) =>
      Object.assign(element("button", { class: "quiet" }, label), { onclick });
    const actions = [action("Show and play", () => this.#openTake(take))];
    let text = `"${name}" gave ${counted(note_count, "note")}.`;
    if (track_count > 1) text += ` Of its ${track_count} audio tracks, track ${track} was taken.`;
    for (let other = 1; other <= track_count && this.#own?.id === id; other++) {
      const again = () => this.#upload(this.#own.file, other);
      if (other !== track) actions.push(action(`Use track ${other}`, again));
    }
    this.#present({ text, problem: warnings.join("\n"), actions });
  }

  #fail(problem) {
    this.#present({ problem });
  }

  #present({ text = "", problem = "", progress, actions = [] }) {
    const bar = byId("conversion-progress");
    byId("conversion").hidden = false;
    setText(byId("conversion-text"), text);
    setText(byId("conversion-problem"), problem);
    bar.hidden = byId("conversion-cancel").hidden = progress === undefined;
    if (progress) bar.value = progress;
    else bar.removeAttribute("value");
    byId("conversion-actions").replaceChildren(...actions);
  }
}
