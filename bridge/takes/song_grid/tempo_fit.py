"""The fewest steady tempos that explain pulses which jitter: a piecewise linear regression."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .placing import Floats

_STRAY_S = 0.004  # A beat that strays less from a steady tempo is no change of tempo.
_STRAY_JITTERS = 2.25  # Or, on a rough clock, than so many standard deviations of a pulse.
_DEVIATION_PER_MEDIAN = 1.48
_FEWEST, _FEWEST_AT_AN_END = 4, 8  # Pulses, for a beat to have a line of its own.
_MOST_PAIRED = 64


class Line(NamedTuple):
    beat_s: float
    zero_s: float

    def time_s(self, position: float) -> float:
        return self.zero_s + position * self.beat_s


def line_through(positions: Floats, times_s: Floats) -> Line:
    """By medians (Theil and Sen), so that pulses which were held up do not pull it."""
    step = 1 + len(positions) // _MOST_PAIRED
    first, second = (step * each for each in np.triu_indices(len(positions[::step]), 1))
    slopes = (times_s[second] - times_s[first]) / (positions[second] - positions[first])
    beat_s = float(np.median(slopes))
    return Line(beat_s, float(np.median(times_s - beat_s * positions)))


def corners_of(positions: Floats, times_s: Floats) -> list[tuple[int, float]]:
    """The beats at which the tempo changes, and a beat at or beyond each end, with their times."""
    from scipy.interpolate import make_lsq_spline

    beats, beats_s, jitter_s = _beat_times(positions, times_s)
    corners = beats[_corner_indices(beats, beats_s, max(_STRAY_S, _STRAY_JITTERS * jitter_s))]
    fitted = make_lsq_spline(beats, beats_s, [beats[0], *corners, beats[-1]], k=1)
    whole = [math.floor(beats[0] + 1e-6), *map(round, corners[1:-1]), math.ceil(beats[-1] - 1e-6)]
    return [(beat, float(fitted(beat))) for beat in whole]


def _beat_times(positions: Floats, times_s: Floats) -> tuple[Floats, Floats, float]:
    """Of both ends and the beats between, each by the pulses on either side. And their jitter."""
    edges = [0]
    beats = [float(positions[0])]
    for beat in range(math.ceil(positions[0]), math.ceil(positions[-1])):
        index = int(np.searchsorted(positions, beat - 1e-6))
        is_inside = min(index, len(positions) - index) >= _FEWEST_AT_AN_END
        if is_inside and index - edges[-1] >= _FEWEST:
            edges.append(index)
            beats.append(beat)
    beats.append(float(positions[-1]))
    spans = [slice(*each) for each in pairwise([*edges, len(positions)])]
    lines = [line_through(positions[span], times_s[span]) for span in spans]
    sides = zip(beats, [lines[0], *lines], [*lines, lines[-1]], strict=True)
    beats_s = [(before.time_s(beat) + after.time_s(beat)) / 2 for beat, before, after in sides]
    errors_s = [
        times_s[span] - line.zero_s - line.beat_s * positions[span]
        for span, line in zip(spans, lines, strict=True)
    ]
    jitter_s = _DEVIATION_PER_MEDIAN * float(np.median(np.abs(np.concatenate(errors_s))))
    return np.array(beats), np.array(beats_s), jitter_s


def _corner_indices(beats: Floats, beats_s: Floats, stray_s: float) -> list[int]:
    """Split where a beat is furthest from the chord, and then undo the splits that did nothing."""

    def is_steady(first: int, last: int) -> bool:
        x, y = (each[first : last + 1] - each[first : last + 1].mean() for each in (beats, beats_s))
        return last - first < 2 or bool(np.abs(y - x * (x @ y) / (x @ x)).max() < stray_s)

    corners, ends = [0], [len(beats) - 1]
    while ends:
        first, last = corners[-1], ends[-1]
        if is_steady(first, last):
            corners.append(ends.pop())
            if len(corners) > 2 and is_steady(corners[-3], last):
                del corners[-2]
        else:
            chord_s = np.interp(
                beats[first + 1 : last], beats[[first, last]], beats_s[[first, last]]
            )
            ends.append(first + 1 + int(np.abs(beats_s[first + 1 : last] - chord_s).argmax()))
    return corners
