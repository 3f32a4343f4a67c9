"""Moves pulses from the computer's clock into the time of a take's audio.

The sound card's crystal drifts from the computer's by up to 0.2 s in half an hour, and dropouts
shorten the audio. So each pulse is placed by the sound that came in with it.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....engine.parameter import ParameterError
from ....engine.rhythm.metre import Metre
from ...live.clock.song_time import Pulse

Floats: TypeAlias = NDArray[np.float64]

_AHEAD_S = 0.5  # Some block in this long was not held up, and no clock drifts far in it.
_FEWEST_PULSES = 8
_MOST_BEATS = 1e6  # Days of music. More is damage.
_LONGEST_STEP_BEATS = 4


class Pass(NamedTuple):
    """A stretch in which the song played on, with no stop or jump."""

    positions: Floats
    times_s: Floats
    first_metre: Metre
    last_metre: Metre  # The player may have corrected the setting meanwhile.


def passes_in(entries: Iterable[tuple[int, Any]], rate_hz: int) -> list[Pass]:
    """From the journal's entries for the clock, which may be damaged."""
    heard_s, origins_s, pulses = [], [], list[Pulse]()
    for sample, content in entries:
        match content:
            case [float(time_s), list(found)] if math.isfinite(time_s):
                heard_s.append(time_s)
                origins_s.append(time_s - sample / rate_hz)
                pulses += _pulses(found)
    if not pulses:
        return []
    order = np.argsort(heard_s)
    heard, origins = np.array(heard_s)[order], np.array(origins_s)[order]
    # A block can come late, but never early. After a dropout, all of them come later.
    ends = np.searchsorted(heard, heard + _AHEAD_S, "right")
    origins = np.array([origins[start:end].min() for start, end in enumerate(ends)])
    passes = []
    for run in _runs(pulses):
        times_s, positions = np.array([pulse[:2] for pulse in run]).T
        after = np.minimum(np.searchsorted(heard, times_s), len(heard) - 1)
        before = np.maximum(after - 1, 0)
        # One that came after a block, and before a dropout, does not belong before that block.
        is_before_dropout = times_s - origins[after] < heard[before] - origins[before]
        times_s -= origins[np.where(is_before_dropout, before, after)]
        try:
            metres = Metre.parse(run[0].metre), Metre.parse(run[-1].metre)
        except ParameterError:
            continue
        if len(run) >= _FEWEST_PULSES and times_s[-1] > times_s[0]:
            passes.append(Pass(positions, times_s, *metres))
    return passes


def _pulses(found: list[object]) -> Iterator[Pulse]:
    for each in found:
        match each:
            case [float(time_s), float(position), str(metre), bool(is_first)]:
                if math.isfinite(time_s) and abs(position) < _MOST_BEATS:
                    yield Pulse(time_s, position, metre, is_first)


def _runs(pulses: list[Pulse]) -> list[list[Pulse]]:
    runs: list[list[Pulse]] = []
    for pulse in pulses:
        step = pulse.position - runs[-1][-1].position if runs else 0
        if pulse.is_first or not 0 < step <= _LONGEST_STEP_BEATS:
            runs.append([])
        runs[-1].append(pulse)
    return runs
