// Letting a tablet in, and what to type into it.

import { byId, element, setText } from "../common/dom.js";
import { withToken } from "../common/link.js";
import { openDialog, showView } from "../common/views.js";
import { withoutCommands } from "../common/words.js";
import { showLight } from "./missing.js";

/** @import { Link } from "../common/link.js" */
/** @import { Has, State } from "../common/state.js" */

const OFF = "Only this computer can control pitchwire.";
const ON = "Anyone on this network can control pitchwire. In TouchOSC, choose UDP and type:";
const NO_NETWORK = "This computer is on no network. Join the one that the tablet is on.";

export class Tablet {
  #link;
  #switch = byId("lan", HTMLInputElement);

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    this.#switch.onchange = () => link.send("lan", this.#switch.checked);
    byId("layout").onclick = () => {
      element("a", { href: withToken("/pitchwire.tosc"), download: "" }).click();
    };
    byId("share").onclick = () => {
      byId("code", HTMLImageElement).src = withToken("/code.svg");
      openDialog(byId("share-dialog", HTMLDialogElement));
    };
    byId("lan-badge").onclick = () => {
      showView("setup");
      byId("osc").scrollIntoView({ block: "nearest" });
    };
  }

  /** @type {(state: State, has: Has) => void} */
  show({ osc, osc_problem, is_lan, lan_hosts, lan_url, token, is_demo }, has) {
    // Once others are let in, this page needs the token too.
    if (has("token") && token) history.replaceState(history.state, "", `#${token}`);
    if (this.#link.isCurrent) this.#switch.checked = is_lan;
    if (!has("osc", "osc_problem", "is_lan", "lan_hosts", "lan_url")) return;
    this.#switch.disabled = is_demo;
    byId("lan-badge").hidden = !is_lan;
    showLight("osc", is_lan ? osc : null, osc_problem, osc ? `OSC: Port ${osc.port}` : "no OSC");
    setText(byId("osc-problem"), osc_problem && `OSC is off: ${withoutCommands(osc_problem)}`);
    const hint = is_lan ? (lan_url ? ON : NO_NETWORK) : OFF;
    setText(byId("lan-hint"), osc_problem ? "" : hint);
    byId("touchosc").hidden = !(lan_url && osc);
    const hosts = lan_hosts.map((host, index) =>
      index ? element("small", {}, ` or ${host}`) : element("b", {}, host),
    );
    byId("lan-hosts").replaceChildren(...hosts);
    setText(byId("send-port"), String(osc?.port));
    setText(byId("receive-port"), String(osc?.reply_port));
    byId("share").hidden = !lan_url;
    setText(byId("lan-url"), lan_url ?? "");
  }
}
