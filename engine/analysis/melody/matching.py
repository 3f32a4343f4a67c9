"""Ranks lines for a hum: a coarse pass over all of them, then a close look at the best places."""

from typing import NamedTuple

import numpy as np

from ...structs import Floats
from ...timebase import FRAME_S
from .hum import Hum
from .intervals import interval_costs
from .lines import Indices, Lines, Times
from .time_warping import HumRows, Passages, warp


class _Pass(NamedTuple):
    rows: int
    worst: float  # Semitones.
    warp_cost: float
    onset_cost: float  # If the line had none of the hum's onsets.
    rest_weight: float
    key_rate: float  # The key follows the singer within about 1 / key_rate of the hum.


_COARSE = _Pass(rows=48, worst=3.5, warp_cost=1.6, onset_cost=0.7, rest_weight=0.3, key_rate=20)
_FINE = _Pass(rows=100, worst=2.8, warp_cost=2.0, onset_cost=0.8, rest_weight=0.12, key_rate=20)
_TEMPOS = 1.45 ** np.arange(-2, 3)  # Warping covers what lies between them, and a little beyond.
_PLACES = 800  # On the shortlist, which alone gets the slow, exact scoring.
_PLACES_IN_A_LINE = 12  # So that a long piece which repeats itself does not crowd out the rest.
_SLACK = 0.12  # Of a place's length, searched on either side of it.
_EARLY_ROWS = 2.5
_LONGEST_FINE_ROW_S = 0.1  # A long hum gets more rows, or its notes would blur.
_INTERVALS_WEIGHT = 0.45
_HALF_SCORE_COST = 2.0


class Hit(NamedTuple):
    line: int
    at_s: float
    score: float  # From 0 to 1, which would be a perfect match.


class Ranker:
    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._pitches: Floats = lines.notes["pitch"].copy()
        self._lengths_s: Floats = lines.notes["length_s"].copy()
        self._clock_s: Times = np.append(0, np.cumsum(self._lengths_s, dtype=np.float64))
        self._edges_s = self._clock_s[lines.edges]

    def rank(self, hum: Hum, wanted: int) -> list[Hit]:
        """Places in at least `wanted` lines, best first. A line may have several."""
        lines, starts_s, ends_s = self._shortlist(hum, max(_PLACES, wanted * _PLACES_IN_A_LINE))
        rows = max(_FINE.rows, round(len(hum.contour) * FRAME_S / _LONGEST_FINE_ROW_S))
        fine = _FINE._replace(rows=rows)
        costs, starts_s, ends_s = self._rescore(hum, fine, lines, starts_s, ends_s)
        first_notes, end_notes = self._lines.edges[lines], self._lines.edges[lines + 1]
        firsts = np.clip(self._note_at(starts_s), first_notes, end_notes - 1)
        around = (
            np.maximum(firsts - 1, first_notes),
            np.minimum(self._note_at(ends_s) + 2, end_notes),
        )
        costs += _INTERVALS_WEIGHT * self.interval_costs(hum, *around)
        # A path may begin a little early, in the note before, which a long rest puts far away.
        openers = self._note_at(starts_s + _EARLY_ROWS / rows * (ends_s - starts_s))
        times_s = self._lines.notes["start_s"][np.clip(openers, first_notes, end_notes - 1)]
        scores = 0.5 ** (costs / _HALF_SCORE_COST) ** 2
        return [
            Hit(int(lines[each]), float(times_s[each]), float(scores[each]))
            for each in np.argsort(costs, kind="stable")
        ]

    def interval_costs(self, hum: Hum, firsts: Indices, ends: Indices) -> Floats:
        """The paper's measure, for each run of notes."""
        notes = hum.pitches, hum.lengths_s, hum.energies
        return interval_costs(*notes, self._pitches, self._lengths_s, firsts, ends)

    def _shortlist(self, hum: Hum, count: int) -> tuple[Indices, Times, Times]:
        lines = np.repeat(np.arange(len(self._edges_s) - 1), len(_TEMPOS))
        steps_s = np.resize(_TEMPOS, len(lines)) * len(hum.contour) * FRAME_S / _COARSE.rows
        passages = _passages(self._edges_s[lines], self._edges_s[lines + 1], steps_s)
        rows = _rows(hum, _COARSE)
        found = warp(rows, self._pitches, self._clock_s, passages, 2 * _COARSE.rows)
        lines, costs = lines[found[:, 0].astype(np.int64)], found[:, 1]
        by_line = np.lexsort((costs, lines))  # The lines are in order already.
        kept = by_line[np.arange(len(lines)) - np.searchsorted(lines, lines) < _PLACES_IN_A_LINE]
        best = kept[np.argsort(costs[kept], kind="stable")[:count]]
        return lines[best], found[best, 2], found[best, 3]

    def _rescore(
        self, hum: Hum, how: _Pass, lines: Indices, starts_s: Times, ends_s: Times
    ) -> tuple[Times, Times, Times]:
        """Each place at its own tempo: the cost, start and end of its best path."""
        hum_s = len(hum.contour) * FRAME_S
        spans_s = np.maximum(ends_s - starts_s, hum_s * _TEMPOS[0] / 1.5)
        passages = _passages(
            np.maximum(starts_s - _SLACK * spans_s, self._edges_s[lines]),
            np.minimum(ends_s + _SLACK * spans_s, self._edges_s[lines + 1]),
            spans_s / how.rows,
        )
        rows, whole = _rows(hum, how), int(passages.widths.max())
        best = warp(rows, self._pitches, self._clock_s, passages, whole)
        return best[:, 1], best[:, 2], best[:, 3]

    def _note_at(self, times_s: Times) -> Indices:
        return np.searchsorted(self._clock_s, times_s, side="right") - 1


def _passages(starts_s: Times, ends_s: Times, steps_s: Times) -> Passages:
    return Passages(
        starts_s, steps_s, np.maximum((ends_s - starts_s) / steps_s, 1).astype(np.int64)
    )


def _rows(hum: Hum, how: _Pass) -> HumRows:
    """Scaled so that a path's cost is a mean over the hum."""
    frames = np.linspace(0, len(hum.contour), how.rows, endpoint=False).astype(np.int64)
    frame_weights = np.where(hum.is_sung, 1, how.rest_weight)
    sums = np.add.reduceat(frame_weights, frames)
    pitches = np.add.reduceat(frame_weights * hum.contour, frames) / sums
    weights = sums / sums.sum()
    onsets = np.add.reduceat(hum.is_onset, frames) > 0
    onsets[0] = False  # The hum may begin in the middle of a note.
    return HumRows(
        pitches=(pitches - pitches.mean()).astype(np.float32),
        weights=weights.astype(np.float32),
        onset_costs=(how.onset_cost * onsets / max(onsets.sum(), 1)).astype(np.float32),
        warp_costs=(how.warp_cost * weights).astype(np.float32),
        key_rates=np.minimum(how.key_rate * weights, 1).astype(np.float32),
        worst=how.worst,
    )
