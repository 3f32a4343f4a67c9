"""Where the bars begin: long and loud notes fall on strong beats, and rhythms repeat by the bar."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..events import Note
from .beat_tracking import Array
from .metre import Metre

_SLACK_PULSES = 0.16  # A note that is farther from every step accents none.
_ACCENT_VELOCITY = 30  # So much louder counts as much as four times as long.
# What it counts for that a line begins with no pickup or a short one, and ends on a bar line.
_NO_PICKUP, _SHORT_PICKUP, _ENDING = 0.15, 0.11, 0.02
_SHIFTED = 0.06  # What it counts against that the pulse was heard between the beats.


class Bars(NamedTuple):
    fit: float  # About 1 for a tune whose metre is plain, and 0 for one that has none.
    metre: Metre
    downbeat: float  # In pulses.


def find_bars(notes: Sequence[Note], places: Array, metre: Metre, steps: int) -> Bars:
    """`places` are where the notes start, in pulses. Each pulse divides into `steps`."""
    nearest = np.round(places * steps).astype(int)
    is_on_step = np.abs(places - nearest / steps) < _SLACK_PULSES
    line = np.zeros(nearest[-1] - nearest[0] + 1)
    np.maximum.at(line, nearest - nearest[0], _accents(notes) * is_on_step)
    weights = _weights(metre, steps)
    bar = len(weights)
    fits = [_correlation(line, np.resize(np.roll(weights, n), len(line))) for n in range(bar)]
    likely = [
        fit
        + (_NO_PICKUP if pickup == 0 else _SHORT_PICKUP * (pickup <= steps))
        + _ENDING * ((len(line) - 1 - pickup) % bar == 0)
        - _SHIFTED * (bar % steps == 0 and (nearest[0] + pickup) % steps > 0)
        for pickup, fit in enumerate(fits)
    ]
    lags = [lag for lag in (bar, 2 * bar, 4 * bar) if 2 * lag <= len(line)]
    repetition = float(np.mean([_correlation(line[lag:], line[:-lag]) for lag in lags] or [0]))
    return Bars(max(fits) + repetition, metre, float(nearest[0] + np.argmax(likely)) / steps)


def _accents(notes: Sequence[Note]) -> Array:
    lengths_s = np.diff([*(note.start_s for note in notes), notes[-1].end_s])
    velocities = np.array([note.velocity for note in notes])
    loudness = np.clip((velocities - np.median(velocities)) / _ACCENT_VELOCITY, -0.5, 0.5)
    return np.asarray(np.sqrt(np.clip(lengths_s / np.median(lengths_s), 0.25, 4)) + loudness)


def _weights(metre: Metre, steps: int) -> Array:
    """How strong each step of a bar is."""
    pulses = metre.bar_beats / metre.tracked_beats
    weights = np.zeros(max(round(pulses * steps), 1))
    if pulses.is_integer():  # The groups of a bar of 7/8 may come in any order.
        weights[::steps] = 1
        weights[int(pulses + 1) // 2 * steps if pulses > 3 else 0] = 1.5
    weights[0] = 2
    return weights


def _correlation(first: Array, second: Array) -> float:
    spread = first.std() * second.std()
    return float(np.mean((first - first.mean()) * second) / spread) if spread > 1e-9 else 0.0
