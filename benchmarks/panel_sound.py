"""What the panel's Sound adds to a note's delay, and what converting there costs live play.

    python -m benchmarks.panel_sound [--seconds 12]

The delay runs from the arrival of the block that decided a note to the start of its voice in
Chromium. The browser's own output buffer comes on top. The cost is counted at a JACK MIDI port.
"""

import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from pitchwire.bridge.control.panel.access_control import AccessControl
from pitchwire.bridge.control.panel.service import panel
from pitchwire.bridge.live.audio_in.sources import RecordingSource
from pitchwire.bridge.live.host import host
from pitchwire.bridge.live.ipc.protocol import AudioReport
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.midi.messages import is_note_on
from tests.support import sounds  # type: ignore[import-not-found]
from tests.support.jack_rig import JackRig  # type: ignore[import-not-found]
from tests.support.live_run import LiveRun, notes_on  # type: ignore[import-not-found]
from tests.support.panel_rig import button, chromium  # type: ignore[import-not-found]

from . import stage

_LOG_STARTS = """
window.starts = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (...rest) {
    start.apply(this, rest);
    starts.push(performance.timeOrigin + performance.now());
    window.context = this.context;
};
"""
_UPLOAD = """
import http.client, sys
connection = http.client.HTTPConnection("127.0.0.1", int(sys.argv[1]), blocksize=2**16)
connection.request("POST", "/takes?name=long", open(sys.argv[2], "rb"))
sys.exit(connection.getresponse().status != 202)
"""
_READ_STARTS = "() => [starts, 1000 * context.baseLatency, 1000 * context.outputLatency]"


def measure_delay(tune: Path) -> str:
    library, access = PresetLibrary(), AccessControl(0)
    session = Session(library.find("default"), library)
    blocks_ms: list[float] = []
    is_ready, is_over = threading.Event(), threading.Event()

    def note_time(heard: AudioReport) -> None:
        arrived_s = time.time() - (time.perf_counter() - heard.clock_s)
        blocks_ms.extend(1000 * arrived_s for _, message in heard.events if is_note_on(message))

    def browse() -> Any:
        with chromium() as browser:
            page = browser.new_page()
            page.add_init_script(_LOG_STARTS)
            is_ready.set()
            page.goto(access.url)
            button(page, "Sound").click()
            is_over.wait()
            return page.evaluate(_READ_STARTS)

    session.audio_reports.subscribe(note_time)
    with ThreadPoolExecutor(1) as pool:
        browsing = pool.submit(browse)
        is_ready.wait(60)
        try:
            host(session, RecordingSource(tune), None, [panel(session, access)])
        finally:
            is_over.set()
        starts_ms, buffer_ms, output_ms = browsing.result()
    if len(starts_ms) != len(blocks_ms):
        raise RuntimeError(f"The page played {len(starts_ms)} of {len(blocks_ms)} notes.")
    delays = stage.spread(list(np.subtract(starts_ms, blocks_ms)))
    return f"{delays}. Chromium states {buffer_ms:.1f} for its buffer, {output_ms:.1f} for output"


def count_notes(upload: Path, repeats: int, sync: bool) -> None:
    flags = "--fresh", "--input", "system", "--midi-api", "jack", "--panel-port", "0"
    with (
        JackRig(stage.RATE_HZ, stage.PERIOD, sync) as rig,
        LiveRun(*flags, environment=rig.environment) as run,
    ):
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        port = re.findall(r"The panel is at \S+:(\d+)", run.output)[0]
        for is_converting in (False, True):
            before = len(notes_on(rig.messages))
            rig.play(np.concatenate([*[stage.tune()] * repeats, sounds.silence(0.3)]))
            if is_converting:  # From another process, so that the rig's callbacks are not held up.
                subprocess.run([sys.executable, "-c", _UPLOAD, port, upload], check=True)
            rig.wait_until_played()
            notes = notes_on(rig.messages)[before:]
            verdict = "all right" if notes == stage.TUNE * repeats else "not as played"
            label = "While converting" if is_converting else "Alone"
            print(f"{label}: {len(notes)} of {len(stage.TUNE) * repeats} notes, {verdict}.")
        if "Converted" in run.output:
            print("The conversion ended before the playing did.")
        run.process.terminate()
        run.wait_for_exit()
        print(run.output.splitlines()[-1])


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--seconds", type=float, default=12, help="of play, for each of three runs")
    options = parser.parse_args()
    stage.begin(options.sync)
    tune = stage.tune()
    repeats = max(round(options.seconds * stage.RATE_HZ / len(tune)), 1)
    with stage.own_home() as home:
        played = np.concatenate([sounds.silence(3), *[tune] * repeats, sounds.silence(0.3)])
        path = sounds.write(Path(home, "tune.wav"), played)
        print(f"From block to voice, ms: {measure_delay(path)}.", flush=True)
        upload = sounds.write(Path(home, "long.wav"), np.tile(tune, 300))
        count_notes(upload, repeats, options.sync)


if __name__ == "__main__":
    main()
