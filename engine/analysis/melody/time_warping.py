"""Time warping of a hum's pitch contour along a line, from any start, in any key.

Each path carries its own key. It begins as the difference between the mean pitches of the hum and
of the passage ahead, and then follows the singer. A row is a moment of the hum, and a column a
moment of the line. No cell depends on another of its row, so a row is a few vector instructions.
"""

from typing import NamedTuple

import numpy as np

from ...kernel import f32, kernel, stage
from ...structs import Floats
from .lines import Indices, Times

_NEVER = f32(1e9)
_MARGIN = 2  # Columns before the first, from which no path comes.
_LANES = 16  # Rows are padded to a multiple of this, as a remainder would go a cell at a time.


class HumRows(NamedTuple):
    """A hum at even steps. Costs are in semitones."""

    pitches: Floats  # About a mean of 0.
    weights: Floats
    onset_costs: Floats  # Paid where the line has no onset.
    warp_costs: Floats  # Paid for staying on a column or skipping one.
    key_rates: Floats  # The share of an error that goes into the key.
    worst: float  # No pitch is further off than this, so a wrong note costs only so much.


class Passages(NamedTuple):
    """Where to look. Times are on a clock that runs through all the lines."""

    starts_s: Times
    steps_s: Times  # From column to column, which sets the tempo.
    widths: Indices  # In columns.


@stage
def _sample(
    pitches: Floats, clock_s: Times, start_s: float, step_s: float, tune: Floats, holds: Floats
) -> None:
    """The mean pitch of each column, and 1 in `holds` where no note starts near it."""
    low, high = 0, len(pitches)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if clock_s[middle] <= start_s else (low, middle)
    note = low
    for column in range(len(tune)):
        time_s = start_s + column * step_s
        end_s, total = time_s + step_s, 0.0
        holds[column] = 0 if clock_s[note] >= time_s - step_s / 2 else 1
        while note < len(pitches) - 1 and clock_s[note + 1] < end_s:
            total += pitches[note] * (clock_s[note + 1] - time_s)
            note += 1
            time_s, holds[column] = clock_s[note], 0
        tune[column] = (total + pitches[note] * (end_s - time_s)) / step_s


@stage
def _first_keys(tune: Floats, span: int, keys: Floats) -> None:
    span, total = min(span, len(tune)), 0.0
    for column in range(span):
        total += tune[column]
    for column in range(len(tune)):
        keys[column + _MARGIN] = total / span
        if column + span < len(tune):
            total += tune[column + span] - tune[column]


@stage
def _advance(
    rows: HumRows, row: int, tune: Floats, holds: Floats, before: Floats, after: Floats
) -> None:
    """`before` and `after` hold the paths' costs, keys and first columns."""
    pitch, weight, worst = rows.pitches[row], rows.weights[row], f32(rows.worst)
    onset, warp, rate = rows.onset_costs[row], rows.warp_costs[row], rows.key_rates[row]
    costs, keys, origins = before[0], before[1], before[2]
    new_costs, new_keys, new_origins = after[0], after[1], after[2]
    for column in range(len(tune)):
        skip, walk, stay = costs[column] + warp, costs[column + 1], costs[column + 2] + warp
        skip_key, walk_key, stay_key = keys[column], keys[column + 1], keys[column + 2]
        skip_from, walk_from, stay_from = origins[column], origins[column + 1], origins[column + 2]
        warped = min(skip, stay)
        key = walk_key if walk <= warped else skip_key if skip < stay else stay_key
        origin = walk_from if walk <= warped else skip_from if skip < stay else stay_from
        error = min(max(tune[column] - key - pitch, -worst), worst)
        new_costs[column + 2] = min(walk, warped) + weight * abs(error) + onset * holds[column]
        new_keys[column + 2] = key + rate * error
        new_origins[column + 2] = origin


@kernel
def warp(rows: HumRows, pitches: Floats, clock_s: Times, passages: Passages, stride: int) -> Times:
    """The best path to end in each `stride` columns: its passage, cost, start and end in time."""
    count, widest = 0, 0
    for width in passages.widths:
        count, widest = count + (width + stride - 1) // stride, max(widest, width)
    found = np.empty((count, 4))
    sampled = np.zeros((2, widest + _LANES), np.float32)
    paths = np.zeros((2, 3, widest + _LANES + _MARGIN), np.float32)
    count, height = 0, len(rows.pitches)
    for passage, width in enumerate(passages.widths):
        start_s, step_s = passages.starts_s[passage], passages.steps_s[passage]
        tune, holds = sampled[0][:width], sampled[1][:width]
        _sample(pitches, clock_s, start_s, step_s, tune, holds)
        _first_keys(tune, height, paths[0, 1])
        for column in range(_MARGIN):
            paths[0, 0, column] = paths[1, 0, column] = _NEVER
        for column in range(width):
            paths[0, 0, column + _MARGIN] = 0
            paths[0, 2, column + _MARGIN] = column + 1
        padded = (width + _LANES - 1) // _LANES * _LANES
        tune, holds = sampled[0][:padded], sampled[1][:padded]
        for row in range(height):
            _advance(rows, row, tune, holds, paths[row % 2], paths[1 - row % 2])
        costs, origins = paths[height % 2, 0][_MARGIN:], paths[height % 2, 2][_MARGIN:]
        for first in range(0, width, stride):
            last = first
            for column in range(first, min(first + stride, width)):
                last = column if costs[column] < costs[last] else last
            found[count, 0], found[count, 1] = passage, costs[last]
            found[count, 2] = start_s + min(origins[last], last) * step_s
            found[count, 3] = start_s + (last + 1) * step_s
            count += 1
    return found
