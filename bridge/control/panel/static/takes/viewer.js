// An open take: its piano roll over its pitch curve, an overview, and the transport.
// The editor is a tool on top of it. The demo's phrase has none.

import { byId, clamp, setPressed, setText } from "../common/dom.js";
import { openDialog } from "../common/views.js";
import { clock, counted } from "../common/words.js";
import { notesOf, Player } from "./player.js";
import { causeOf } from "./take-api.js";
import { positionAt, timeOf } from "./take-beats.js";
import { startGestures } from "./take-gestures.js";
import { startKeys } from "./take-keys.js";
import { paintOverview, paintRoll, paintRuler } from "./take-paint.js";
import { RollWindow } from "./take-window.js";

/** @import { Cue, Point } from "../common/state.js" */
/** @import { Note, Span } from "./player.js" */
/** @import { Gesture, Spot } from "./take-gestures.js" */
/** @import { Scene } from "./take-paint.js" */

/**
 * @typedef {object} Tool
 * @property {(start: Spot, event: PointerEvent) => Partial<Gesture>} press
 * @property {(key: string, hasShift: boolean) => (() => unknown) | undefined} actionOf
 * @property {(part: Span) => void} onMark
 */

/**
 * @typedef {object} Shown
 * @property {string} title
 * @property {number} length_s
 * @property {string} audio Its address.
 * @property {HTMLElement[]} links
 * @property {Promise<Point[]>} curve A long take's may take a while.
 * @property {Promise<Cue[]>} [cues] Its notes, unless the tool gives them.
 * @property {Tool} [tool]
 */

const LEAD_IN_S = 0.3; // Before the first note.
const ZOOM = 1.6;
const SNAP_PX = 12;
const LEAST_MARK_S = 0.05;

export class Viewer {
  #dialog = byId("viewer", HTMLDialogElement);
  #roll = byId("viewer-roll", HTMLCanvasElement);
  #place = byId("viewer-place", HTMLInputElement);
  #parts = [...byId("viewer-part").querySelectorAll("input")];
  player = new Player();
  seen = new RollWindow(this.#roll);
  scene = emptyScene(0);
  /** @type {Tool | undefined} */
  tool;
  #audio = this.player.audio;
  #status = { hasNotes: false, hasCurve: false, problem: "" };
  #frame = 0;
  #loops = false;
  #follows = true; // The playhead, until the user scrolls away.
  #hasSought = false;
  #thenNotes = false;

  constructor() {
    const [audio, place] = [this.#audio, this.#place];
    byId("viewer-play").onclick = () => (audio.paused ? this.play() : audio.pause());
    byId("viewer-loop").onclick = () => this.#loop(!this.#loops);
    byId("viewer-in").onclick = () => this.#zoom(ZOOM);
    byId("viewer-out").onclick = () => this.#zoom(1 / ZOOM);
    byId("viewer-close").onclick = () => this.#dialog.close();
    for (const radio of this.#parts) {
      radio.onchange = () => {
        this.#thenNotes = false;
        this.#hear(radio.value);
      };
    }
    place.oninput = () => this.seek(place.valueAsNumber);
    this.#dialog.onclose = () => this.#dialog.open || this.#unload();
    audio.onplay = audio.onseeked = () => this.draw();
    audio.onerror = () => this.fail("The recording cannot be played. Is it still there?");
    audio.onpause = () => {
      this.draw();
      if (!(this.#thenNotes && this.player.hasReachedEnd)) return;
      this.#thenNotes = false;
      this.#hear("notes");
      this.play();
    };
    startGestures(this);
    startKeys(this);
    new ResizeObserver(() => this.draw()).observe(this.#roll);
  }

  get at_s() {
    return this.#audio.currentTime;
  }

  /** The marked part, or else that of the selected notes. */
  get part() {
    const notes = this.scene.notes.filter(({ id }) => this.scene.selected.has(id));
    if (this.scene.mark || !notes.length) return this.scene.mark;
    const to_s = notes.reduce((last, { end_s }) => Math.max(last, end_s), 0);
    return /** @type {Span} */ ([Math.max(notes[0].start_s, 0), to_s]);
  }

  /** @param {Shown} take */
  open({ title, length_s, audio, links, cues, curve, tool }) {
    const status = { hasNotes: false, hasCurve: false, problem: "" };
    const isCurrent = () => status === this.#status;
    [this.#status, this.scene, this.tool] = [status, emptyScene(length_s), tool];
    this.#thenNotes = this.#hasSought = false;
    this.seen.length_s = length_s;
    this.#audio.src = audio;
    this.#hear("both");
    setText(byId("viewer-title"), title);
    byId("viewer-files").replaceChildren(...links);
    this.#place.max = String(length_s);
    this.#dialog.classList.toggle("editable", Boolean(tool));
    openDialog(this.#dialog);
    byId("viewer-play").focus();
    this.seen.fit([]);
    this.player.notes = [];
    this.#loop(false);
    /** @param {unknown} error */
    const fail = (error) => isCurrent() && this.fail(causeOf(error));
    cues?.then((found) => isCurrent() && this.show({ notes: notesOf(found) }), fail);
    curve.then((points) => {
      status.hasCurve = true;
      if (isCurrent()) this.show({ curve: points });
    }, fail);
  }

  /** @param {Partial<Scene>} news */
  show(news) {
    Object.assign(this.scene, news);
    if (news.notes) this.player.notes = news.notes;
    if (news.notes && !this.#status.hasNotes) {
      this.#status.hasNotes = true;
      const notes = this.keptNotes;
      this.seen.fit(notes);
      const start_s = Math.max((notes[0]?.start_s ?? 0) - LEAD_IN_S, this.seen.from_s);
      if (!this.#hasSought && this.at_s < start_s) this.#audio.currentTime = start_s;
    }
    const { mark, trim } = this.scene;
    this.player.confine((this.#loops && mark) || trim, this.#loops);
    this.#sayStatus();
    this.draw();
  }

  /** Those that the trim keeps. */
  get keptNotes() {
    const [from_s, to_s] = this.scene.trim;
    return this.scene.notes.filter(
      ({ start_s, end_s }) =>
        end_s > from_s + LEAST_MARK_S / 2 && start_s < to_s - LEAST_MARK_S / 2,
    );
  }

  /** @param {string} problem */
  fail(problem) {
    this.#status.problem ||= problem;
    this.#sayStatus();
  }

  play() {
    this.#follows = true;
    this.player.play();
  }

  playOriginalThenNotes() {
    this.#hear("original");
    this.#thenNotes = true;
    this.play();
  }

  /** @param {number} time_s */
  seek(time_s) {
    this.#audio.currentTime = clamp(time_s, 0, this.seen.length_s);
    this.#hasSought = this.#follows = true;
    this.seen.reveal(this.at_s);
    this.draw();
  }

  /** @param {() => void} scroll By the user, which the playhead then leaves alone. */
  browse(scroll) {
    scroll();
    this.#follows = false;
    this.draw();
  }

  /** @param {Span | null} part */
  mark(part) {
    const mark = part && part[1] - part[0] > LEAST_MARK_S ? part : null;
    this.show({ mark });
    if (mark) this.tool?.onMark(mark);
  }

  /** @param {number} time_s To a beat, if one is near. */
  snapped(time_s) {
    const { grid } = this.scene;
    const beat_s = grid ? timeOf(grid, Math.round(positionAt(grid, time_s))) : time_s;
    const isNear = Math.abs(this.seen.xOf(beat_s) - this.seen.xOf(time_s)) < SNAP_PX;
    return clamp(isNear ? beat_s : time_s, 0, this.seen.length_s);
  }

  draw() {
    cancelAnimationFrame(this.#frame);
    if (!this.#dialog.open) return;
    const [{ currentTime: at_s, paused }, { seen, scene }] = [this.#audio, this];
    if (!paused && this.#follows) {
      seen.reveal(at_s);
      const sounding = scene.notes.findLast((each) => each.start_s <= at_s && !each.isHarmony);
      if (sounding && at_s < sounding.end_s) seen.revealRow(sounding.number);
    }
    paintRoll(this.#roll, scene, seen, at_s);
    paintRuler(byId("viewer-ruler", HTMLCanvasElement), scene, seen, at_s);
    paintOverview(byId("viewer-overview", HTMLCanvasElement), scene, seen, at_s);
    const time = `${clock(Math.min(at_s, seen.length_s))} / ${clock(seen.length_s)}`;
    setText(byId("viewer-time"), time);
    setText(byId("viewer-play"), paused ? "Play" : "Pause");
    this.#place.valueAsNumber = at_s;
    this.#place.setAttribute("aria-valuetext", time);
    if (!paused) this.#frame = requestAnimationFrame(() => this.draw());
  }

  #unload() {
    this.#status = { ...this.#status }; // What is still on its way is for the old one.
    this.tool = undefined;
    this.#thenNotes = false;
    this.#audio.pause();
    this.#audio.removeAttribute("src");
    this.#audio.load();
  }

  /** @param {boolean} loops */
  #loop(loops) {
    this.#loops = loops;
    setPressed(byId("viewer-loop"), loops);
    this.show({ mark: loops ? this.part : null });
    if (loops) this.play();
  }

  /** @param {number} factor */
  #zoom(factor) {
    const [{ from_s, span_s }, at_s] = [this.seen, this.part?.[0] ?? this.at_s];
    this.seen.zoom(factor, at_s >= from_s && at_s <= from_s + span_s ? at_s : from_s + span_s / 2);
    this.draw();
  }

  /** @param {string} part */
  #hear(part) {
    this.player.part = part;
    for (const radio of this.#parts) radio.checked = radio.value === part;
  }

  #sayStatus() {
    const { hasNotes, hasCurve, problem } = this.#status;
    const notes = counted(this.keptNotes.length, "note");
    const progress = hasCurve ? notes : `${notes}. Finding the pitch line…`;
    setText(byId("viewer-status"), problem || (hasNotes ? progress : "Reading the notes…"));
    byId("viewer-status").classList.toggle("problem", Boolean(problem));
  }
}

/** @type {(length_s: number) => Scene} */
const emptyScene = (length_s) => ({
  notes: [],
  curve: [],
  curveShift: 0,
  grid: null,
  trim: [0, length_s],
  mark: null,
  selected: new Set(),
  box: null,
});
