// The WebSocket to pitchwire. It asks for one update at a time, and reconnects by itself.
// Only notes, the demo's phrase and a call for silence come unasked.

import { inPlainWords } from "./words.js";

/** @import { Cue, Point, State, Trace } from "./state.js" */

/**
 * @typedef {object} Listener
 * @property {(update: Partial<State> & {trace?: Trace}) => void} onUpdate
 * @property {(message: {cues: Cue[], sent_s: number}) => void} onCues
 * @property {(score: {cues: Cue[], curve: Point[], length_s: number}) => void} onPhrase
 * @property {() => void} onMute
 * @property {(cause: string) => void} onLost
 * @property {(refusal: string) => void} onRefused
 */

const RETRY_MS = 1000;
const PATIENCE_MS = 5000; // A network that has gone closes nothing.
const STOPPED = "pitchwire is not running, or is out of reach. This page will reconnect by itself.";
const NOT_SENT = "pitchwire is out of reach. Try again when it is back.";

/** @param {string} path */
export const withToken = (path) => `${path}?token=${encodeURIComponent(location.hash.slice(1))}`;

export class Link {
  #listener;
  #sent = 0; // Commands, which pitchwire counts too.
  /** @type {Map<number, (refusal: string) => void>} */
  #unanswered = new Map();
  /** @type {WebSocket | null} */
  #socket = null;
  #watchdog = 0;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    this.#connect();
  }

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  /** Whether pitchwire has dealt with every command so far. */
  get isCurrent() {
    return !this.#unanswered.size;
  }

  /**
   * If it fails, a notice says why.
   * @param {unknown[]} command
   */
  async send(...command) {
    const refusal = await this.ask(...command);
    if (refusal) this.#listener.onRefused(refusal);
  }

  /**
   * @param {unknown[]} command
   * @returns {Promise<string>} Why it failed, for the caller to show, or nothing.
   */
  async ask(...command) {
    if (!this.isOpen) return NOT_SENT;
    this.#socket?.send(JSON.stringify(command));
    return new Promise((resolve) => this.#unanswered.set(++this.#sent, resolve));
  }

  #connect() {
    const socket = new WebSocket(`ws://${location.host}${withToken("/socket")}`);
    this.#socket = socket;
    this.#sent = 0;
    this.#expectAnswer();
    socket.onopen = () => this.#askForUpdate(socket);
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.cues) return this.#listener.onCues(message);
      if (message.phrase) return this.#listener.onPhrase(message.phrase);
      if (message.mute) return this.#listener.onMute();
      clearTimeout(this.#watchdog);
      requestAnimationFrame(() => this.#askForUpdate(socket)); // A hidden page gets no frames.
      this.#settle(message);
      this.#listener.onUpdate(message);
    };
    socket.onclose = () => this.#lose();
  }

  /** @param {Partial<State>} update */
  #settle({ handled = 0, refused = [], refusal = "" }) {
    for (const [number, resolve] of this.#unanswered) {
      if (number > handled) break;
      resolve(refused.includes(number) ? inPlainWords(refusal) : "");
      this.#unanswered.delete(number);
    }
  }

  /** @param {WebSocket} socket */
  #askForUpdate(socket) {
    if (socket !== this.#socket) return;
    socket.send("next");
    this.#expectAnswer();
  }

  #expectAnswer() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#lose(), PATIENCE_MS);
  }

  #lose() {
    if (!this.#socket) return;
    clearTimeout(this.#watchdog);
    Object.assign(this.#socket, { onopen: null, onmessage: null, onclose: null }).close();
    this.#socket = null;
    for (const resolve of this.#unanswered.values()) resolve(NOT_SENT);
    this.#unanswered.clear();
    this.#listener.onLost(STOPPED);
    this.#retry();
  }

  // A WebSocket is never told why it was refused, and browsers slow down one that keeps failing.
  async #retry() {
    for (;;) {
      try {
        const signal = AbortSignal.timeout(PATIENCE_MS);
        const answer = await fetch(withToken("/socket"), { signal });
        if (answer.ok) break;
        this.#listener.onLost(await answer.text());
      } catch {
        this.#listener.onLost(STOPPED);
      }
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    setTimeout(() => this.#connect(), RETRY_MS / 4);
  }
}
