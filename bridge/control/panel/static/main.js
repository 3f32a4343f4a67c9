// Wires the parts of the page to the link.

import { all, byId, setText } from "./common/dom.js";
import { startHelp } from "./common/help.js";
import { Link } from "./common/link.js";
import { Notices, warn } from "./common/notices.js";
import { Parameters } from "./common/parameters.js";
import { startViews } from "./common/views.js";
import { Demo } from "./play/demo.js";
import { Keyboard } from "./play/keyboard.js";
import { Meters } from "./play/meters.js";
import { Perform } from "./play/perform.js";
import { Presets } from "./play/presets.js";
import { Roll } from "./play/roll.js";
import { SetList } from "./play/setlist.js";
import { Sound } from "./play/sound.js";
import { Calibrate } from "./setup/calibrate.js";
import { Daw } from "./setup/daw.js";
import { Status } from "./setup/status.js";
import { Convert } from "./takes/convert.js";
import { Takes } from "./takes/takes.js";
import { Viewer } from "./takes/viewer.js";

/** @import { Has, Part, State } from "./common/state.js" */

let state = /** @type {State} */ ({});

/** @type {Link} */
const link = new Link({
  onUpdate({ trace, ...news }) {
    if (news.parameters) {
      state = /** @type {State} */ ({}); // The first update of a connection holds everything.
      setOffline("");
    }
    Object.assign(state, news);
    /** @type {Has} */
    const has = (...keys) => keys.some((key) => key in news);
    for (const part of parts) part.show(state, has, trace);
  },
  onLost(cause) {
    const known = parts.map((part) => part.lose?.()).find(Boolean);
    setOffline(known || cause);
  },
  onCues: (message) => sound.play(message),
  onPhrase: (score) => demo.offer(score),
  onMute: () => viewer.player.audio.pause(),
  onRefused: warn,
});
const presets = new Presets(link);
const sound = new Sound(link);
const viewer = new Viewer();
const demo = new Demo(viewer);
const takes = new Takes(viewer);

/** @type {Part[]} */
const parts = [
  new Notices(),
  new Perform(link),
  new Keyboard(link),
  new SetList(link),
  new Parameters(link),
  new Meters(),
  new Roll(),
  presets,
  sound,
  demo,
  takes,
  new Convert(link, (name) => takes.open(name, { isPlaying: true })),
  new Status(link),
  new Daw(link),
  new Calibrate(link, (name) => presets.owns(name)),
];
startViews();
startHelp();

/** @param {string} cause */
function setOffline(cause) {
  document.body.classList.toggle("offline", Boolean(cause));
  byId("offline").hidden = !cause;
  setText(byId("offline"), cause);
  for (const part of all(".needs-link")) part.inert = Boolean(cause);
}
