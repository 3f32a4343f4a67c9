"""The time from a note's onset to its note-on at another JACK client, idle and under load.

    python -m benchmarks.onset_latency [--notes 300]

The notes are clean synthetic tones from A3 to A5, at random moments, with the default preset. Both
ends are read from JACK's clock, and one period is added, in which a sound card would have been
recording the block. A converter's own delay is not included. The load is a busy process for each
core, a take, the panel and OSC traffic.
"""

import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np

from tests.support import sounds  # type: ignore[import-not-found]
from tests.support.gig import Gig  # type: ignore[import-not-found]
from tests.support.live_run import notes_on, stop_process  # type: ignore[import-not-found]

from . import stage

_NOTE_S, _REST_S = 0.15, 0.1
_BUSY = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(10**5))"


def measure(count: int, is_loaded: bool, sync: bool) -> str:
    rng = np.random.default_rng(0)
    notes = rng.integers(57, 82, count).tolist()
    parts = []
    for note in notes:
        parts += [sounds.silence(_REST_S + rng.uniform(0, 0.02)), sounds.tone(note, _NOTE_S)]
    onsets = np.cumsum([len(part) for part in parts])[::2]
    audio = np.concatenate([*parts, sounds.silence(0.5)])
    audio += sounds.noise(len(audio) / stage.RATE_HZ, level_db=-75)

    with stage.own_home() as home, Gig(home, period=stage.PERIOD, sync=sync) as gig:
        with ExitStack() as stack:
            if is_loaded:
                stack.enter_context(stage.traffic(gig.run))
                for _ in range(os.cpu_count() or 1):
                    stack.callback(stop_process, subprocess.Popen([sys.executable, "-c", _BUSY]))
            else:
                gig.run.osc.send("/record", 0)
                gig.wait_to_say("Saved the take")
            time.sleep(1)
            gig.rig.play(audio)
            time.sleep(len(audio) / stage.RATE_HZ)
            gig.rig.wait_until_played()
        gig.stop()

    sent = [(frame, message[1]) for frame, message in gig.rig.midi if notes_on([message])]
    delays_ms = []
    for onset, note in zip(onsets, notes, strict=True):
        block, offset = divmod(int(onset), stage.PERIOD)
        start = gig.rig.block_frames[block] + offset - stage.PERIOD
        its_own = (1000 * (at - start) / stage.RATE_HZ for at, number in sent if number == note)
        delays_ms += [ms for ms in its_own if 0 <= ms < 1000 * (_NOTE_S + _REST_S)][:1]
    dropouts = re.findall(r"Dropouts: (\d+)", gig.run.output)[0]
    counts = f"{count - len(delays_ms)} missed, {len(sent) - len(delays_ms)} extra"
    return f"{stage.spread(delays_ms)}; {counts}, {dropouts} dropouts"


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--notes", type=int, default=300, help="for each of the two runs")
    options = parser.parse_args()
    stage.begin(options.sync)
    for name, is_loaded in (("Idle", False), ("Under load", True)):
        print(f"{name}, in ms: {measure(options.notes, is_loaded, options.sync)}.", flush=True)


if __name__ == "__main__":
    main()
