"""Play a tune through JACK for a long time, with a take, the panel and OSC traffic on.

    python -m benchmarks.soak [--minutes 30] [--stall-every 23]

A note counts as stuck if it is on for a second longer than it was played. Memory is read from the
third minute on, since the two minutes that are kept for a capture fill up until then.
"""

import re
import time

import numpy as np

from tests.support.gig import Gig  # type: ignore[import-not-found]
from tests.support.live_run import notes_on  # type: ignore[import-not-found]

from . import stage

_FILLED_S, _READING_S = 150, 5


def note_lengths_s(midi: list[tuple[int, bytes]]) -> list[float]:
    """Infinite for a note that never ended."""
    starts, lengths_s = dict[int, int](), []
    for frame, message in midi:
        if notes_on([message]):
            starts.setdefault(message[1], frame)
        elif message[0] >> 4 in (8, 9) and message[1] in starts:
            lengths_s.append((frame - starts.pop(message[1])) / stage.RATE_HZ)
    return lengths_s + [np.inf] * len(starts)


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument(
        "--stall-every",
        type=int,
        default=0,
        metavar="CYCLES",
        help="make the receiver overrun this often, as a busy DAW does; it then misses some notes",
    )
    options = parser.parse_args()
    if options.stall_every and options.sync:
        parser.error("with --sync, a receiver that overruns misses nothing")
    stage.begin(options.sync)

    readings: list[tuple[float, stage.Footprint]] = []
    flags = ["--set", "midi_mode=bend"]
    with stage.own_home() as home, Gig(home, *flags, period=stage.PERIOD, sync=options.sync) as gig:
        with stage.traffic(gig.run):
            gig.rig.stall_every = options.stall_every
            gig.rig.play(stage.tune(), loop=True)
            start_s = time.monotonic()
            while (now_s := time.monotonic() - start_s) < 60 * options.minutes:
                readings.append((now_s, stage.footprint(stage.family(gig.run))))
                time.sleep(_READING_S)
            played_s = len(gig.rig.block_frames) * stage.PERIOD / stage.RATE_HZ
            gig.rig.play([])
            time.sleep(1)
        lengths_s = note_lengths_s(gig.rig.midi)
        takes = gig.stop()

    sent = notes_on(gig.rig.messages)
    played = int((played_s + stage.NOTE_S) / (stage.NOTE_S + stage.REST_S))
    wrong = sum(note not in stage.TUNE for note in sent)
    stuck = sum(length_s > stage.NOTE_S + 1 for length_s in lengths_s)
    print(
        f"Notes: {played} played, {len(sent)} at the port, {wrong} not of the tune, {stuck} stuck."
    )
    print(f"The longest lasted {max(lengths_s):.2f} s, where {stage.NOTE_S} s was played.")
    dropouts = re.findall(r"Dropouts: (\d+)", gig.run.output)[0]
    print(f"Dropouts: {dropouts}. Restarts: {gig.run.output.count('Lost the')}.")
    for take in takes:
        print(f"A whole take of {take.length_s:.1f} s, with {len(notes_on(take.messages))} notes.")
    (first_s, first), (last_s, last) = readings[0], readings[-1]
    print(f"CPU: {100 * (last.cpu_s - first.cpu_s) / (last_s - first_s):.1f}% of one core.")
    filled = [each for each in readings if each[0] >= _FILLED_S]
    if len(filled) < 2:
        print(f"Memory (PSS): {last.own_mb:.0f} MB. The run was too short to show a trend.")
        return
    times_s, sizes_mb = zip(*((time_s, each.own_mb) for time_s, each in filled), strict=True)
    print(
        f"Memory (PSS): {sizes_mb[0]:.0f} MB at {times_s[0]:.0f} s, {sizes_mb[-1]:.0f} MB at the "
        f"end, at most {max(sizes_mb):.0f} MB; {3600 * np.polyfit(times_s, sizes_mb, 1)[0]:+.1f} "
        f"MB an hour. RSS: {filled[0][1].resident_mb:.0f} MB, then {last.resident_mb:.0f} MB."
    )


if __name__ == "__main__":
    main()
