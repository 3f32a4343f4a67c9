"""How long a large library takes to open in the panel, and what browsing it costs live play.

    python -m benchmarks.take_library [--takes 5000] [--seconds 12]

The time runs from the page's request for the list to its first row, in Chromium. The first run has
never seen the folder, and the second follows a restart. The cost is counted at a JACK MIDI port.
"""

import os
import re
import shutil
import time
from pathlib import Path
from typing import Any

import numpy as np

from tests.support import sounds  # type: ignore[import-not-found]
from tests.support.jack_rig import JackRig  # type: ignore[import-not-found]
from tests.support.live_run import LiveRun, notes_on  # type: ignore[import-not-found]
from tests.support.panel_rig import chromium, show  # type: ignore[import-not-found]
from tests.support.stored_takes import store_take  # type: ignore[import-not-found]

from . import stage

_TIME_THE_LIST = """
const real = fetch;
window.fetch = (address, options) => {
    if (address.startsWith("/takes?")) window.asked ??= performance.now();
    return real(address, options);
};
new MutationObserver(() => {
    if (document.querySelector(".take")) window.listed ??= performance.now();
}).observe(document, { childList: true, subtree: true });
"""


def browse(page: Any, url: str, count: int, seconds: float) -> float:
    """Opens, scrolls and searches for so long. Returns the milliseconds that opening took."""
    until_s = time.monotonic() + seconds
    page.add_init_script(_TIME_THE_LIST)
    page.goto(url)
    show(page, "Takes")
    page.get_by_text(f"{count} takes").wait_for()
    while time.monotonic() < until_s:
        page.locator(".take").last.scroll_into_view_if_needed()
        for search in ("take 1", ""):
            page.get_by_label("Search takes").fill(search)
    opening_ms = float(page.evaluate("listed - asked"))
    page.close()
    return opening_ms


def measure(browser: Any, takes: Path, count: int, seconds: float, sync: bool) -> str:
    flags = "--fresh", "--input", "system", "--midi-api", "jack", "--panel-port", "0"
    repeats = max(round(seconds * stage.RATE_HZ / len(stage.tune())), 1)
    with (
        JackRig(stage.RATE_HZ, stage.PERIOD, sync) as rig,
        LiveRun(*flags, "--takes", takes, environment=rig.environment) as run,
    ):
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        page, url = browser.new_page(), re.findall(r"The panel is at (\S+)", run.output)[0]
        rig.play(np.concatenate([*[stage.tune()] * repeats, sounds.silence(0.3)]))
        opening_ms = browse(page, url, count, seconds)
        rig.wait_until_played()
        notes, played = notes_on(rig.messages), stage.TUNE * repeats
    verdict = "all right" if notes == played else "not as played"
    return f"{opening_ms:,.0f} ms to the list; {len(notes)} of {len(played)} notes, {verdict}"


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--takes", type=int, default=5000)
    parser.add_argument("--seconds", type=float, default=12, help="of play, for each of two runs")
    options = parser.parse_args()
    stage.begin(options.sync)
    with stage.own_home() as home, chromium() as browser:
        model, takes = store_take(Path(home, "model")), Path(home, "takes")
        for number in range(options.takes):
            shutil.copytree(model, takes / f"take {number}", copy_function=os.link)
        for label in ("The first time", "After a restart"):
            found = measure(browser, takes, options.takes, options.seconds, options.sync)
            print(f"{label}: {found}.", flush=True)


if __name__ == "__main__":
    main()
