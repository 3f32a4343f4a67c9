"""Tunes as a person would play them: a little off the beat, and letting go of notes early."""

import numpy as np

from pitchwire.engine.events import Note
from pitchwire.engine.music import hz_of, parse_note

# Each note's length in quarter notes follows its name, unless it is 1. "-" is a rest.
ODE = (
    "F#4 F#4 G4 A4 A4 G4 F#4 E4 D4 D4 E4 F#4 F#4:1.5 E4:.5 E4:2 "
    "F#4 F#4 G4 A4 A4 G4 F#4 E4 D4 D4 E4 F#4 E4:1.5 D4:.5 D4:2 "
    "E4 E4 F#4 D4 E4 F#4:.5 G4:.5 F#4 D4 E4 F#4:.5 G4:.5 F#4 E4 D4 E4 A3:2"
)
GRACE = (  # In 3/4, with a pickup of one beat.
    "D4 G4:2 B4:.5 G4:.5 B4:2 A4 G4:2 E4 D4:2 D4 G4:2 B4:.5 G4:.5 B4:2 A4 D5:5 "
    "B4 D5:2 B4:.5 G4:.5 B4:2 A4 G4:2 E4 D4:2 D4 G4:2 B4:.5 G4:.5 B4:2 A4 G4:3"
)
ROW = (  # In 6/8.
    "C4:1.5 C4:1.5 C4 D4:.5 E4:1.5 E4 D4:.5 E4 F4:.5 G4:3 C5:.5 C5:.5 C5:.5 G4:.5 G4:.5 G4:.5 "
    "E4:.5 E4:.5 E4:.5 C4:.5 C4:.5 C4:.5 G4 F4:.5 E4 D4:.5 C4:3"
)


def written(tune):
    """Each note's start, length and number."""
    rows, now = [], 0.0
    for name, _, length in (word.partition(":") for word in tune.split()):
        above, _, below = (length or "1").partition("/")
        beats = float(above) / float(below or 1)
        if name != "-":
            rows.append((now, beats, parse_note(name)))
        now += beats
    return rows


def played(tune, bpm=100, *, start_s=0.7, drift=0.0, jitter_s=0.012, held=0.9):
    """The tempo has changed by the share `drift` at the end."""
    starts, lengths, numbers = np.array(written(tune)).T
    beats = np.linspace(0, starts[-1] + lengths[-1], 2000)
    steps_s = beats[1] * 60 / bpm / (1 + drift * beats / beats[-1])
    times_s = start_s + np.cumsum(steps_s) - steps_s[0]
    starts_s = np.interp(starts, beats, times_s)
    starts_s += np.random.default_rng(0).normal(0, jitter_s, len(starts))
    ends_s = np.minimum(np.interp(starts + held * lengths, beats, times_s), [*starts_s[1:], np.inf])
    return [
        Note(float(start), float(end), int(number), 90, hz_of(number))
        for start, end, number in zip(starts_s, ends_s, numbers, strict=True)
    ]


def in_beats(notes, grid):
    """Rows of start and length."""
    edges = np.array([[grid.position(time_s) for time_s in note[:2]] for note in notes])
    return np.column_stack([edges[:, 0], edges[:, 1] - edges[:, 0]])
