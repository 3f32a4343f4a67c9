"""The CPU time and memory of all of a run's processes while it plays, and how soon it is ready.

    python -m benchmarks.resources [--seconds 30] [--starts 5] [--no-first-start]

A start runs from the command to "Listening to", which follows the first block of sound. The two
minutes that are kept for a capture are not full in so short a run: benchmarks.soak has that figure.

The targets: 12% of one core, or 20% with everything on; 450 MB; 2 s, or 20 s for a first start.
"""

import statistics
import time
from contextlib import ExitStack
from typing import Any

from tests.support.jack_rig import JackRig  # type: ignore[import-not-found]
from tests.support.live_run import AUDIO_PROCESS, MIDI_PROCESS, PATIENCE_S, LiveRun, wait_for  # type: ignore[import-not-found]

from . import stage

_FLAGS = ["--fresh", "--input", "system", "--midi-api", "jack"]
_SETTLING_S = 3


def time_a_start(rig: Any, **environment: str) -> tuple[float, float]:
    """The seconds until it says that it compiles or listens, and until it listens."""
    start_s = time.monotonic()
    with LiveRun(*_FLAGS, environment=rig.environment | environment) as run:
        wait_for(lambda: "Compiling" in run.output or "Listening to" in run.output, PATIENCE_S)
        word_s = time.monotonic() - start_s
        run.wait_until_listening()
        return word_s, time.monotonic() - start_s


def measure_play(rig: Any, seconds: float, has_all_on: bool) -> str:
    flags = ["--record", "--set", "midi_mode=bend"] if has_all_on else []
    with LiveRun(*_FLAGS, *flags, environment=rig.environment) as run, ExitStack() as stack:
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        rig.play(stage.tune(), loop=True)
        if has_all_on:
            stack.enter_context(stage.traffic(run))
        time.sleep(_SETTLING_S)
        everyone = stage.family(run)
        groups = [everyone, everyone[:1], [run.child(AUDIO_PROCESS)], [run.child(MIDI_PROCESS)]]
        before, start_s = list(map(stage.footprint, groups)), time.monotonic()
        time.sleep(seconds)
        after, span_s = list(map(stage.footprint, groups)), time.monotonic() - start_s
    shares = [100 * (b.cpu_s - a.cpu_s) / span_s for a, b in zip(before, after, strict=True)]
    cpu = "{:.1f}% of one core (host {:.1f}, audio {:.1f}, MIDI {:.1f})".format(*shares)
    return f"{cpu}, {after[0].own_mb:.0f} MB PSS, {after[0].resident_mb:.0f} MB RSS"


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="of play, for each of two runs")
    parser.add_argument("--starts", type=int, default=5)
    parser.add_argument("--no-first-start", action="store_true")
    options = parser.parse_args()
    stage.begin(options.sync)

    with stage.own_home() as home, JackRig(stage.RATE_HZ, stage.PERIOD, options.sync) as rig:
        time_a_start(rig)  # It may have to compile.
        if starts_s := [time_a_start(rig)[1] for _ in range(options.starts)]:
            median_s, worst_s = statistics.median(starts_s), max(starts_s)
            print(f"Warm start: median {median_s:.2f} s, worst {worst_s:.2f} s.", flush=True)
        print(f"Playing: {measure_play(rig, options.seconds, False)}.", flush=True)
        print(f"With bend, a take, the panel and OSC: {measure_play(rig, options.seconds, True)}.")
        if not options.no_first_start:
            word_s, ready_s = time_a_start(rig, NUMBA_CACHE_DIR=f"{home}/empty")
            print(
                f"First start: says that it compiles at {word_s:.1f} s, ready at {ready_s:.1f} s."
            )


if __name__ == "__main__":
    main()
