"""Cause random faults on JACK, each in mid-note, in one take, with the panel and OSC traffic on.

    python -m benchmarks.faults [--count 100] [--seed 0] [--only FAULT...] [--chords]

"Released" runs from the fault to the note's end at another JACK client. "Playing" runs to the next
new note there, which is attacked every 0.24 s. For a fault that lasts, such as a stopped server, it
runs from the fault's end. Faults come at least 2 s after a recovery, so back-off plays no part.

The targets: no stuck note or lost take. After a fault of the audio process, release in 250 ms and
play in 3 s. After one of the MIDI process, release in 1 s.

With --chords, each comes in a triad over a held one, "Released" runs to the end of the last of
their voices, and panic, bypass and changes of mode and preset count among the faults.
"""

import random
import statistics
import sys
import time
from collections import defaultdict
from typing import Any

from tests.support import gig as faults  # type: ignore[import-not-found]
from tests.support.live_run import AUDIO_PROCESS, MIDI_PROCESS, notes_on, wait_for  # type: ignore[import-not-found]

from . import stage

_STEADY_S, _OUTAGE_S = 2.0, 0.8


def restart_the_server(gig: Any) -> None:
    gig.rig.stop_server()
    gig.rig.start_server(44_100 if gig.rig.rate_hz == stage.RATE_HZ else stage.RATE_HZ)


def freeze_the_server(gig: Any) -> None:
    with faults.frozen(gig.rig.server):
        time.sleep(_OUTAGE_S)


def freeze_the_host(gig: Any) -> None:
    with faults.frozen(gig.run.process):
        time.sleep(_OUTAGE_S)


def starve_the_audio_process(gig: Any) -> None:
    with faults.frozen(gig.child(AUDIO_PROCESS)):
        time.sleep(_OUTAGE_S / 2)


def reopen_the_destination(gig: Any) -> None:
    with gig.rig.without_recorder():
        time.sleep(_OUTAGE_S)


def change_the_period(gig: Any) -> None:
    gig.rig.set_period(512 if gig.rig.period == stage.PERIOD else stage.PERIOD)


def panic(gig: Any) -> None:
    gig.run.osc.send("/panic")


def bypass(gig: Any) -> None:
    gig.run.osc.send("/bypass", 1)


def change_the_mode(gig: Any) -> None:
    for mode in ("mpe", "bend", "notes"):
        gig.run.osc.send("/param/midi_mode", mode)
        time.sleep(_OUTAGE_S / 4)


def change_the_preset(gig: Any) -> None:
    gig.run.osc.send("/preset", "default")
    time.sleep(_OUTAGE_S / 4)
    gig.run.osc.send("/param/harmony", "triad")
    gig.run.osc.send("/param/harmony_channel", 2)


CONTROLS = [panic, bypass, change_the_mode, change_the_preset]
SUDDEN = [*faults.AUDIO_PROCESS_FAULTS, *faults.MIDI_PROCESS_FAULTS, panic, bypass]
LASTING = [restart_the_server, freeze_the_server, freeze_the_host, starve_the_audio_process]
LASTING += [reopen_the_destination, change_the_period, change_the_mode, change_the_preset]


def cause(gig: Any, fault: Any, in_chords: bool) -> tuple[float | None, float]:
    """The milliseconds until all was released, if the fault ended it, and until the next note."""
    for role in (AUDIO_PROCESS, MIDI_PROCESS):
        gig.child(role)  # Finding them takes time, which must not fall in the note.
    rig = gig.rig
    gig.hold_over_a_drone() if in_chords else gig.hold()
    since, caused_s, voices = len(rig.midi), time.perf_counter(), gig.voices
    fault(gig)
    start_s = caused_s if fault in SUDDEN else time.perf_counter()
    if fault in SUDDEN and voices:  # While the note is still being played.
        wait_for(lambda: faults.release_of(voices, rig.messages[since:]) is not None)
    gig.run.osc.send("/bypass", 0)
    if fault not in SUDDEN:  # A drone may rightly outlast these.
        gig.run.osc.send("/hold", 0)
    following = gig.hold_when_ready()
    messages = rig.messages[since:]
    times_ms = [1000 * (at_s - start_s) for at_s in rig.midi_times_s[since:]]
    is_timed = fault in SUDDEN and voices
    released_ms = times_ms[faults.release_of(voices, messages)] if is_timed else None
    playing = [notes_on([message]) == [following] for message in messages].index(True)
    return released_ms, times_ms[playing]


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--only", nargs="+", metavar="FAULT", help="such as freeze_the_midi_process"
    )
    parser.add_argument("--chords", action="store_true", help="with harmony and hold")
    options = parser.parse_args()
    stage.begin(options.sync)

    every = [each for each in SUDDEN + LASTING if options.chords or each not in CONTROLS]
    kinds = [each for each in every if not options.only or each.__name__ in options.only]
    if not kinds:
        parser.error(f"--only takes {', '.join(each.__name__ for each in every)}")
    rng = random.Random(options.seed)
    plan = [kinds[number % len(kinds)] for number in range(options.count)]
    rng.shuffle(plan)
    released_ms, playing_ms = (
        defaultdict[Any, list[float]](list),
        defaultdict[Any, list[float]](list),
    )
    failures, sizes_mb = [], []
    flags = faults.CHORDS if options.chords else []
    with (
        stage.own_home() as home,
        faults.Gig(home, *flags, period=stage.PERIOD, sync=options.sync) as gig,
    ):
        start_s = time.monotonic()
        with stage.traffic(gig.run):
            for fault in plan:
                time.sleep(_STEADY_S + rng.random() / 4)
                sizes_mb.append(stage.footprint(stage.family(gig.run)).own_mb)
                try:
                    released, playing = cause(gig, fault, options.chords)
                    gig.rest()
                except AssertionError:
                    failures.append(f"{fault.__name__}, with {gig.held or 'no note'} on")
                    gig.run.osc.send("/panic")
                    continue
                released_ms[fault] += [] if released is None else [released]
                playing_ms[fault].append(playing)
        run_s = time.monotonic() - start_s
        takes = gig.stop()

    print("| Fault | Times | Released, median and worst | Playing, median and worst |")
    print("|---|---|---|---|")
    for fault in filter(playing_ms.get, kinds):
        cells = [_cell(released_ms[fault]), _cell(playing_ms[fault])]
        name = fault.__name__.replace("_", " ").capitalize()
        print(f"| {name} | {len(playing_ms[fault])} | {' | '.join(cells)} |")
    missed = sum(len(playing_ms[each]) - len(released_ms[each]) for each in SUDDEN)
    print(f"Releases not timed, since a hiccup had just ended the note: {missed}.")
    print(f"A stuck note or no recovery: {len(failures)} of {len(plan)}.", *failures, sep="\n")
    lengths = ", ".join(f"{take.length_s:.1f} s" for take in takes)
    print(f"Whole takes: {len(takes)} ({lengths}), of a run of {run_s:.1f} s.")
    halfway_mb, last_mb = sizes_mb[len(sizes_mb) // 2], sizes_mb[-1]
    print(f"Memory (PSS): {halfway_mb:.0f} MB halfway, and {last_mb:.0f} MB at the end.")
    sys.exit(bool(failures))


def _cell(times_ms: list[float]) -> str:
    return f"{statistics.median(times_ms):,.0f} and {max(times_ms):,.0f} ms" if times_ms else ""


if __name__ == "__main__":
    main()
