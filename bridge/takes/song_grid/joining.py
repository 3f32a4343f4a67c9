"""Joins a take's passes into one grid, in which each keeps its place in the bar.

A take's bars count on through a loop. Between passes, the tempo is whatever makes the bars meet.
"""

import math
from itertools import pairwise

import numpy as np

from ....engine.rhythm.grid import MAX_BPM
from ..grid_file import SLOWEST_BPM, SongGrid
from .placing import Floats, Pass
from .tempo_fit import corners_of, line_through

_SEAMLESS_BEATS = 0.5  # A pass that begins nearer than this to where the last led just goes on.
_SHORTEST_BEAT_S = 60 / MAX_BPM
_LATEST_PULSES = 48
_ROUNDING_S = 0.004  # A round tempo is taken for the true one if it ends no further from it.


def grid_of(passes: list[Pass], start_s: float) -> SongGrid:
    """It begins on the last bar line by `start_s`."""
    corners: list[tuple[int, float]] = []
    for stretch in _stretches(passes):
        following = corners_of(*stretch)
        _make_way(corners, *following[0])
        corners += following
    beats, times_s, bpms = _tempos(corners)
    metre = passes[0].last_metre
    index = max(int(np.searchsorted(times_s, start_s)) - 1, 0)
    bars = math.floor(
        (beats[index] + (start_s - times_s[index]) * bpms[index] / 60) / metre.bar_beats
    )
    line = bars * metre.bar_beats
    index = max(int(np.searchsorted(beats, line, "right")) - 1, 0)
    line_s = times_s[index] + (line - beats[index]) * 60 / bpms[index]
    changes = tuple((beat - line, bpm) for beat, bpm in zip(beats, bpms, strict=True))[index + 1 :]
    return SongGrid(bpms[index], metre, bars + 1, line_s, changes)


def _stretches(passes: list[Pass]) -> list[tuple[Floats, Floats]]:
    """Their positions and times, counted on from the first. A loop of whole bars makes one."""
    groups, shift = [[passes[0]]], 0.0
    for before, after in pairwise(passes):
        end = before.positions[-1] + shift
        line = line_through(
            before.positions[-_LATEST_PULSES:] + shift, before.times_s[-_LATEST_PULSES:]
        )
        due = end + max(after.times_s[0] - line.time_s(end), 0) / max(line.beat_s, _SHORTEST_BEAT_S)
        # The song's own change of metre adds no beat: the take's bar lines then leave the song's.
        step = after.first_metre.bar_beats if after.first_metre == before.last_metre else 1 / 8
        shift += step * round((due - after.positions[0] - shift) / step)
        start = after.positions[0] + shift
        if abs(start - due) >= _SEAMLESS_BEATS or due - end >= _SEAMLESS_BEATS:
            groups.append([])
            if start < due and math.floor(start) <= math.ceil(end):
                shift += step
        groups[-1].append(after._replace(positions=after.positions + shift))
    return [_joined(group) for group in groups]


def _joined(group: list[Pass]) -> tuple[Floats, Floats]:
    positions = np.concatenate([each.positions for each in group])
    is_ahead = np.diff(np.maximum.accumulate(positions), prepend=-math.inf) > 1e-6
    return positions[is_ahead], np.concatenate([each.times_s for each in group])[is_ahead]


def _make_way(corners: list[tuple[int, float]], beat: int, time_s: float) -> None:
    """Give up beats at the end, until those up to `beat` fit in at a tempo that a DAW allows."""
    while corners:
        last, last_s = corners[-1]
        if last < beat and time_s - last_s >= (beat - last) * _SHORTEST_BEAT_S:
            return
        corners.pop()
        if corners and (length := last - corners[-1][0]) > 1:
            corners.append((last - 1, last_s - (last_s - corners[-1][1]) / length))


def _tempos(corners: list[tuple[int, float]]) -> tuple[list[int], list[float], list[float]]:
    """The beat and the time at which each begins, and its BPM, as round as the pulses allow."""
    beats: list[int] = []
    times_s: list[float] = []
    bpms: list[float] = []
    time_s = corners[0][1]
    for (first, _), (last, last_s) in pairwise(corners):
        count = last - first
        exact = min(max(60 * count / max(last_s - time_s, 1e-6), SLOWEST_BPM), MAX_BPM)
        tries = (*bpms[-1:], *(round(exact, digits) for digits in range(4)))
        fits = (each for each in tries if abs(time_s + 60 * count / each - last_s) < _ROUNDING_S)
        bpm = next(fits, round(exact, 6))
        if bpms[-1:] != [bpm]:
            beats.append(first)
            times_s.append(time_s)
            bpms.append(float(bpm))
        time_s += 60 * count / bpm
    return beats, times_s, bpms
