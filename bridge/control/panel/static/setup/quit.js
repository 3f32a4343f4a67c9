// Quit. It asks first, since a slip would end the gig.

import { byId } from "../common/dom.js";
import { openDialog } from "../common/views.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

export class Quit {
  #hasQuit = false;

  /** @param {Link} link */
  constructor(link) {
    byId("quit").onclick = () => openDialog(byId("quit-dialog", HTMLDialogElement));
    byId("quit-now").onclick = () => {
      this.#hasQuit = link.isOpen;
      link.send("quit");
    };
  }

  /** @type {(state: State, has: Has) => void} */
  show({ is_local, is_demo }, has) {
    if (!has("is_local")) return;
    this.#hasQuit = false; // This is a new connection.
    byId("quit").hidden = is_demo || !is_local;
  }

  lose() {
    if (!this.#hasQuit) return "";
    if (matchMedia("(display-mode: standalone)").matches) close(); // Its own window, and no tab.
    return "pitchwire has quit. You can close this window.";
  }
}
