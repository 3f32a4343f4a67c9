// The WebSocket to pitchwire. It asks for one update at a time, and reconnects by itself.
// Only notes and the demo's phrase come unasked.

const RETRY_MS = 1000;
const PATIENCE_MS = 5000; // A network that has gone closes nothing.
const STOPPED = "pitchwire is not running, or is out of reach. This page will reconnect by itself.";

export const withToken = (path) => `${path}?token=${encodeURIComponent(location.hash.slice(1))}`;

export class Link {
  sent = 0; // Commands, which pitchwire counts too.
  #socket = null;
  #watchdog = 0;

  constructor({ onOpen, onUpdate, onCues, onPhrase, onLost }) {
    Object.assign(this, { onOpen, onUpdate, onCues, onPhrase, onLost });
    this.#connect();
  }

  send(...command) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    this.sent += 1;
    this.#socket.send(JSON.stringify(command));
  }

  #connect() {
    const socket = (this.#socket = new WebSocket(`ws://${location.host}${withToken("/socket")}`));
    this.#expectAnswer();
    socket.onopen = () => {
      this.sent = 0;
      this.onOpen();
      this.#ask(socket);
    };
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.cues) return this.onCues(message);
      if (message.phrase) return this.onPhrase(message.phrase);
      clearTimeout(this.#watchdog);
      requestAnimationFrame(() => this.#ask(socket)); // A hidden page gets no frames.
      this.onUpdate(message);
    };
    socket.onclose = () => this.#lose();
  }

  #ask(socket) {
    if (socket !== this.#socket) return;
    socket.send("next");
    this.#expectAnswer();
  }

  #expectAnswer() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#lose(), PATIENCE_MS);
  }

  #lose() {
    clearTimeout(this.#watchdog);
    Object.assign(this.#socket, { onopen: null, onmessage: null, onclose: null }).close();
    this.#socket = null;
    this.onLost(STOPPED);
    this.#retry();
  }

  // A WebSocket is never told why it was refused, and browsers slow down one that keeps failing.
  async #retry() {
    for (;;) {
      try {
        const signal = AbortSignal.timeout(PATIENCE_MS);
        const answer = await fetch(withToken("/socket"), { signal });
        if (answer.ok) break;
        this.onLost(await answer.text());
      } catch {
        this.onLost(STOPPED);
      }
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    setTimeout(() => this.#connect(), RETRY_MS / 4);
  }
}
