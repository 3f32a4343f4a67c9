"""Cuts a chunk into notes and rests: the likeliest path through them all, by Viterbi."""

import math

import numpy as np
from numpy.typing import NDArray

from ..frame import Frame
from ..kernel import f32, stage
from ..notes.hypothesis import within_reach
from ..notes.network import ELSEWHERE, SILENT
from ..notes.tonality import OFFSETS
from ..structs import Floats, Rows
from ..timebase import HIGHEST_NOTE, frames_in
from .backward_pass import SmoothedPosterior

# A state is a rest, or a note whose pitch is half the state's number.
REST = 0
STATES = 2 * (HIGHEST_NOTE + 8)
CARRIED_OVER = -1  # The start of a segment that began in the chunk before.

_PER_FRAME = 0.14  # Neighbouring frames say much the same, so each counts for this much.
_ELSEWHERE_SHARE = 0.15  # For each state, of the chance that the note is far from the pitch.
_REST_SHARE = 0.85  # Of the chance of silence, so that a fading note lasts a little longer.
_LEAST_CHANCE = 1e-3
_ONSET_APART = frames_in(0.036)
_ONSET_WEIGHT = 1.5
_ONSET_BONUS = 0.6
_UNMARKED_COST = 7.0  # Of a note that starts where no onset was found.
_RELEASE_COST = 1.0
_GATED_COST = 1.5  # Of each frame of a note under the gate.


@stage
def _onset_gain(smoothed_rows: Rows[SmoothedPosterior], frame: int) -> float:
    chance = smoothed_rows[frame].onset
    for other in range(
        max(0, frame - _ONSET_APART), min(len(smoothed_rows), frame + _ONSET_APART + 1)
    ):
        if smoothed_rows[other].onset > chance or (
            smoothed_rows[other].onset == chance and other < frame
        ):
            return -_UNMARKED_COST
    odds = math.log((chance + 1e-6) / (1.001 - chance))
    return max(-_UNMARKED_COST, _ONSET_WEIGHT * odds + _ONSET_BONUS)


@stage
def _weigh_states(offsets: Floats, pitch: float, may_sound: bool, fits: Floats) -> None:
    anywhere = _ELSEWHERE_SHARE * offsets[ELSEWHERE] + _LEAST_CHANCE
    gated = 0.0 if may_sound else _GATED_COST
    fit = f32(_PER_FRAME * math.log(anywhere) - gated)
    for state in range(STATES):
        fits[state] = fit
    fits[REST] = _PER_FRAME * math.log(_REST_SHARE * offsets[SILENT] + _LEAST_CHANCE)
    for state in range(max(1, round(2 * pitch) - 5), min(STATES, round(2 * pitch) + 6)):
        chance = anywhere
        for index in range(len(OFFSETS)):
            chance += offsets[index] * within_reach(1.2 * (pitch + OFFSETS[index] - state / 2))
        fits[state] = _PER_FRAME * math.log(chance) - gated


@stage
def find_segments(
    frames: Rows[Frame],
    smoothed_rows: Rows[SmoothedPosterior],
    carried_state: int,
    scratch: Floats,
    states: NDArray[np.int64],
    starts: NDArray[np.int64],
) -> None:
    """Give each frame its segment's state, and the frame at which that segment starts."""
    scores, began, fits = scratch[0], scratch[1], scratch[2]
    for state in range(STATES):
        scores[state], began[state] = 0.0 if state == carried_state else -1e6, CARRIED_OVER
    best_score = f32(0)
    # Any state follows any other at one cost, so only the best path to each frame need be kept.
    for frame in range(len(frames)):
        _weigh_states(
            smoothed_rows[frame].offsets, frames[frame].pitch, frames[frame].may_sound, fits
        )
        entering = f32(best_score + _onset_gain(smoothed_rows, frame))
        if best_score - _RELEASE_COST > scores[REST]:
            scores[REST], began[REST] = best_score - _RELEASE_COST, frame
        scores[REST] += fits[REST]
        for state in range(1, STATES):
            began[state] = f32(frame) if entering > scores[state] else began[state]
            scores[state] = max(scores[state], entering) + fits[state]
        best, best_score = REST, scores[REST]
        for state in range(1, STATES):
            if scores[state] > best_score:
                best, best_score = state, scores[state]
        states[frame], starts[frame] = best, int(began[best])
    last = len(frames) - 1
    while last >= 0:
        for frame in range(max(0, starts[last]), last):
            states[frame], starts[frame] = states[last], starts[last]
        last = starts[last] - 1
