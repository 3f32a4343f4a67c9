"""What real strums give live. Each should be one of its notes, once."""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from pitchwire.engine import Converter
from training.chords import strums
from training.corpus import HELD_OUT_CHORDS, Recording

from . import ours

_EARLY_S = 0.03
_SHORTEST_S = 0.15  # A chord that is over sooner is not counted.


def outcomes(recording: Recording) -> list[str]:
    """One for each strum of two notes or more."""
    sent = ours.hear(Converter, *ours.read(recording.audio), ours.preset("guitar"))[0]
    played, found = recording.notes(), []
    line, chords = strums(played)
    for onset_s, offset_s, lowest in line:
        if not len(chords[lowest]) or offset_s - onset_s < _SHORTEST_S:
            continue
        keys = sent[(onset_s - _EARLY_S <= sent[:, 0]) & (sent[:, 0] < offset_s - _EARLY_S), 2]
        sounding = played[(played[:, 0] < offset_s - _EARLY_S) & (onset_s < played[:, 1]), 2]
        if len(keys) != 1:
            found.append("more than one note" if len(keys) else "no new note")
        else:
            is_played = np.abs(sounding - keys[0]).min() < 0.75
            found.append("one of its notes" if is_played else "a key that was not played")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chords", type=Path, help="holds <name>.flac and <name>.notes.csv")
    given = parser.parse_args()
    paths = [path for path in given.chords.glob("*.flac") if path.stem.startswith(HELD_OUT_CHORDS)]
    counts = Counter(outcome for path in paths for outcome in outcomes(Recording(path)))
    for outcome, count in counts.most_common():
        print(f"{outcome:28}{count:4} of {counts.total()}")


if __name__ == "__main__":
    main()
