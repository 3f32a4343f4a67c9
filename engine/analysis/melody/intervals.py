"""Continuous DP over notes (Suk and Chung 2007, section 2.3): free of key, tempo and start.

Two things differ from the printed equations. Ratios of durations are compared as logarithms, so
that long and short count alike, and each term is capped, so that one wrong note cannot decide.
"""

import numpy as np

from ...kernel import kernel, stage
from ...structs import Floats
from .lines import Indices

_ALPHA, _BETA = 0.6, 0.8  # The paper's best weights for YIN: pitch to energy, both to duration.
_PITCH, _ENERGY, _DURATION = _BETA * _ALPHA, _BETA * (1 - _ALPHA), 1 - _BETA
_WORST_INTERVAL = 3.0  # Semitones.
_WORST_RATIO = 1.5  # Doublings.
_PER_DOUBLING, _PER_SKIP = 3.0, 2.0  # The paper gives no units. These are in semitones.


@stage
def _distance(interval_error: float, ratio_error: float) -> float:
    pitch = min(abs(interval_error), _WORST_INTERVAL)
    return _PITCH * pitch + _DURATION * _PER_DOUBLING * min(abs(ratio_error), _WORST_RATIO)


@kernel
def interval_costs(
    hum: Floats,
    hum_lengths_s: Floats,
    energies: Floats,
    pitches: Floats,
    lengths_s: Floats,
    firsts: Indices,
    ends: Indices,
) -> Floats:
    """For each run of notes from firsts[i] up to ends[i], its best match's cost per interval."""
    costs = np.empty(len(firsts), np.float32)
    sung, sung_pairs = np.log2(hum_lengths_s), np.log2(hum_lengths_s[1:] + hum_lengths_s[:-1])
    for run in range(len(firsts)):
        tune, lengths = pitches[firsts[run] : ends[run]], lengths_s[firsts[run] : ends[run]]
        written, written_pairs = np.log2(lengths), np.log2(lengths[1:] + lengths[:-1])
        totals = np.zeros((3, len(tune)), np.float32)  # The last three rows, in a ring.
        for j in range(1, len(hum)):
            row, above, two_above = totals[j % 3], totals[(j - 1) % 3], totals[(j - 2) % 3]
            is_timed = 1.0 if j < len(hum) - 1 else 0.0  # The last note may be cut short.
            step, ratio = hum[j] - hum[j - 1], sung[j] - sung[j - 1]
            for i in range(len(tune)):
                best = above[i] + _distance(_WORST_INTERVAL, _WORST_RATIO)  # Matches nothing.
                if i >= 1:
                    tune_step, tune_ratio = tune[i] - tune[i - 1], written[i] - written[i - 1]
                    cost = _distance(tune_step - step, is_timed * (tune_ratio - ratio))
                    best = min(best, above[i - 1] + cost)
                    if j >= 2:  # The hum has a note too many, which is likelier if it is soft.
                        cost = _distance(
                            tune_step - (hum[j] - hum[j - 2]),
                            is_timed * (tune_ratio - (sung[j] - sung_pairs[j - 2])),
                        )
                        extra = _ENERGY * _PER_SKIP * energies[j - 1]
                        best = min(best, two_above[i - 1] + 2 * cost + extra)
                if i >= 2:  # The hum lacks a note.
                    cost = _distance(
                        tune[i] - tune[i - 2] - step,
                        is_timed * (written[i] - written_pairs[i - 2] - ratio),
                    )
                    best = min(best, above[i - 2] + cost + _ENERGY * _PER_SKIP)
                row[i] = best
        costs[run] = totals[(len(hum) - 1) % 3].min() / (len(hum) - 1)
    return costs
