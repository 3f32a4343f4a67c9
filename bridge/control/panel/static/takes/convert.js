// Sends files to be converted, one after another, and shows how each fares.

import { button, byId, element, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { warn } from "../common/notices.js";
import { showView } from "../common/views.js";
import { counted } from "../common/words.js";
import { onFilesDropped } from "./drop.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

/**
 * @typedef {object} Conversion uploads.py makes it.
 * @property {number} id
 * @property {string} name
 * @property {string} stage
 * @property {number} [progress]
 * @property {string} [message] Why it failed.
 * @property {string} [preset]
 * @property {string} [take]
 * @property {number} [note_count]
 * @property {string[]} [warnings]
 * @property {number} [track]
 * @property {number} [track_count]
 */

/** @typedef {{conversions: Conversion[], most_upload_bytes: number}} ConvertState */
/** @typedef {Conversion & {file: File, request?: XMLHttpRequest}} Upload */

/** @type {Record<string, string>} */
const VERBS = {
  unsent: "Waiting to send",
  uploading: "Sending",
  waiting: "Waiting to convert",
  converting: "Converting",
  saving: "Saving",
};

export class Convert {
  #link;
  #openTake;
  #mostBytes = 0; // While files cannot be converted.
  /** @type {Conversion[]} */
  #told = []; // By pitchwire, from whichever page.
  /** @type {Map<number, Conversion>} */
  #untold = new Map(); // Those that pitchwire does not know of, or no longer.
  /** @type {Map<number, Upload>} */
  #uploads = new Map();
  /** @type {Map<number, {row: HTMLElement, looks: string}>} */
  #rows = new Map();

  /**
   * @param {Link} link
   * @param {(name: string) => void} openTake
   */
  constructor(link, openTake) {
    this.#link = link;
    this.#openTake = openTake;
    const input = byId("convert", HTMLInputElement);
    input.onchange = () => {
      for (const file of input.files ?? []) this.#queue(file);
      input.value = ""; // So that the same file can be chosen again.
    };
    onFilesDropped((files) => {
      if (!this.#mostBytes) return warn('To convert files here, start "pitchwire app".');
      showView("takes");
      for (const file of files) this.#queue(file);
    });
    addEventListener("beforeunload", (event) => {
      const uploads = [...this.#uploads.values()];
      if (uploads.some((each) => each.request || each.stage === "unsent")) event.preventDefault();
    });
  }

  /** @type {(state: State, has: Has) => void} */
  show({ conversions, most_upload_bytes, is_demo }, has) {
    if (has("most_upload_bytes")) {
      this.#mostBytes = is_demo ? 0 : most_upload_bytes;
      byId("converter").hidden = is_demo;
      const usage = `Or drop recordings or videos on the page, of up to ${most_upload_bytes / 1e9} GB each.`;
      setText(byId("convert-hint"), usage);
    }
    if (!has("conversions")) return;
    for (const { id, stage, message = "" } of conversions) {
      const wasBusy = (this.#told.find((each) => each.id === id)?.stage ?? "") in VERBS;
      if (stage === "failed" && wasBusy && byId("takes").hidden) warn(message);
      if (stage === "cancelled" || stage === "failed") this.#uploads.get(id)?.request?.abort();
      this.#untold.delete(id);
    }
    this.#told = conversions;
    this.#draw();
  }

  lose() {
    this.#mostBytes = 0;
    for (const { id, name, stage } of [...this.#told, ...this.#untold.values()]) {
      const message = `pitchwire went out of reach before "${name}" was converted.`;
      if (stage in VERBS) this.#untold.set(id, { id, name, stage: "failed", message });
    }
    for (const upload of this.#uploads.values()) upload.stage = "failed";
    for (const upload of this.#uploads.values()) upload.request?.abort();
    this.#told = this.#told.filter(({ id }) => !this.#untold.has(id));
    this.#draw();
  }

  /** @type {(file: File, track?: number) => void} */
  #queue(file, track) {
    const id = Math.ceil(Math.random() * 1e15);
    const upload = { id, name: file.name, stage: "unsent", file, track };
    this.#uploads.set(id, upload);
    this.#untold.set(id, upload);
    this.#sendNext();
  }

  #sendNext() {
    const uploads = [...this.#uploads.values()];
    const next = uploads.find(({ stage }) => stage === "unsent");
    if (next && !uploads.some(({ request }) => request)) this.#send(next);
    this.#draw();
  }

  /** @param {Upload} upload */
  #send(upload) {
    const [{ id, name, file, track = "" }, request] = [upload, new XMLHttpRequest()];
    Object.assign(upload, { request, stage: "uploading" });
    const query = new URLSearchParams({
      id: `${id}`,
      name,
      track: `${track}`,
      size: `${file.size}`,
    });
    request.open("POST", `${withToken("/takes")}&${query}`);
    request.onerror = () => {
      const remedy = "Check the file and the connection, and send it again.";
      this.#fail(upload, `"${name}" was cut off on its way to pitchwire. ${remedy}`);
    };
    request.onload = () => request.status === 202 || this.#fail(upload, request.responseText);
    request.onloadend = () => {
      upload.request = undefined;
      this.#sendNext();
    };
    request.send(file.size > this.#mostBytes ? null : file); // Its size alone gets it refused.
  }

  /** @type {(upload: Upload, message: string) => void} */
  #fail(upload, message) {
    Object.assign(upload, { stage: "failed", message });
  }

  /** @param {number} id To cancel, or to clear away once it has ended. */
  #remove(id) {
    if (this.#untold.delete(id)) {
      const request = this.#uploads.get(id)?.request;
      this.#uploads.delete(id);
      request?.abort();
    } else {
      this.#link.send("remove_conversion", id);
    }
    this.#draw();
  }

  #draw() {
    const [list, rows] = [byId("conversions"), new Map()];
    for (const conversion of [...this.#told, ...this.#untold.values()]) {
      // A new row would lose a click that is under way.
      const { id, stage, message, progress } = conversion;
      const [old, looks] = [this.#rows.get(id), `${stage} ${message}`];
      const row = old?.looks === looks ? old.row : this.#row(conversion);
      if (progress) row.querySelector("progress")?.setAttribute("value", String(progress));
      rows.set(id, { row, looks });
    }
    for (const [id, { row }] of this.#rows) if (rows.get(id)?.row !== row) row.remove();
    for (const [index, { row }] of [...rows.values()].entries()) {
      if (!row.isConnected) list.insertBefore(row, list.children[index] ?? null);
    }
    this.#rows = rows;
  }

  /** @param {Conversion} conversion */
  #row(conversion) {
    const { id, name, stage, message = "" } = conversion;
    const verb = stage in VERBS ? "Cancel" : "Clear";
    const remove = button(verb, () => this.#remove(id), { class: "quiet" });
    if (stage === "done") return element("li", {}, ...this.#result(conversion), remove);
    if (stage in VERBS) {
      const bar = element("progress", { "aria-label": name });
      return element("li", {}, element("p", {}, `${VERBS[stage]} "${name}"…`), bar, remove);
    }
    const kind = stage === "failed" ? "problem" : "";
    return element("li", {}, element("p", { class: kind }, message), remove);
  }

  /** @param {Conversion} conversion */
  #result({ id, name, preset, take = "", note_count = 0, warnings = [], track, track_count = 1 }) {
    let text = `"${name}" gave ${counted(note_count, "note")} with the preset "${preset}".`;
    if (track_count > 1) text += ` Of its ${track_count} audio tracks, track ${track} was taken.`;
    const problems = warnings.map((each) => element("span", { class: "problem" }, `\n${each}`));
    const actions = [button("Show and play", () => this.#openTake(take), { class: "quiet" })];
    const file = this.#uploads.get(id)?.file;
    for (let other = 1; file && other <= track_count; other++) {
      const again = () => this.#queue(file, other);
      if (other !== track) actions.push(button(`Use track ${other}`, again, { class: "quiet" }));
    }
    return [element("p", {}, text, ...problems), ...actions];
  }
}
