"""Reads a verdict of the network as a guess at one key."""

import numpy as np

from ..kernel import Floats, Record, clamp, record, stage
from .network import AGES_S, NEAR, OFFSETS
from .tuning import likelihood

REACH = 0.74  # Semitones. A note played between two keys may take either.
_NEARER_IS_BETTER = 0.3  # Per semitone, to choose between two keys that are both within reach.
_AGE_IN_BIN_S = 0.008
_MATURE_S = 0.05  # Beyond this age, waiting tells little more.

GUESS = record(
    chances=(np.float64, len(OFFSETS)),  # Of each offset, given what is known of the player.
    key=np.int64,
    played=np.float64,  # The chance that this key is being played,
    begun=np.float64,  # and that it has also just begun.
    offset=np.float64,  # The note's pitch minus the frame's, if so.
    age_s=np.float64,  # Up to _MATURE_S.
)


@stage
def within_reach(apart: float) -> float:
    """How much of an offset's share of the scale lies within reach of a key."""
    return clamp(0.5 + (REACH - abs(apart)) / (OFFSETS[1] - OFFSETS[0]), 0.0, 1.0)


@stage
def likeliest_key(guess: Record, place: Floats, tuning: Record, tuned: float) -> int:
    """The network knows no keys. But a good player's pitch between two is on its way to one."""
    before, after = 0.0, 1e-12
    for index in range(len(OFFSETS)):
        guess.chances[index] = place[index] * likelihood(tuning, tuned + OFFSETS[index])
        before += place[index]
        after += guess.chances[index]
    for index in range(len(OFFSETS)):
        guess.chances[index] *= before / after
    best, best_merit = 0, -1.0
    for key in range(round(tuned) - 2, round(tuned) + 3):
        merit = 0.0
        for index in range(len(OFFSETS)):
            apart = abs(tuned + OFFSETS[index] - key)
            merit += guess.chances[index] * within_reach(apart) * (1 - _NEARER_IS_BETTER * apart)
        if merit > best_merit:
            best, best_merit = key, merit
    return best


@stage
def weigh_key(guess: Record, verdict: Record, key: int, tuned: float, within_s: float) -> None:
    """Fill in the guess, after `likeliest_key`. A note has just begun if within `within_s`."""
    if_near = if_apart = guess.age_s = 0.0
    for index in range(len(AGES_S)):
        guess.age_s += verdict.age_if_near[index] * min(AGES_S[index] + _AGE_IN_BIN_S, _MATURE_S)
        if index + 1 < len(AGES_S) and AGES_S[index + 1] <= within_s:
            if_near += verdict.age_if_near[index]
            if_apart += verdict.age_if_apart[index]
    guess.key = key
    guess.played = guess.begun = 0.0
    weight, moment = 1e-9, 0.0
    for index in range(len(OFFSETS)):
        reach = within_reach(tuned + OFFSETS[index] - key)
        chance = reach * guess.chances[index]
        guess.played += chance
        guess.begun += chance * (if_near if abs(OFFSETS[index]) < NEAR else if_apart)
        weight += reach * verdict.place[index]
        moment += reach * verdict.place[index] * OFFSETS[index]
    guess.offset = moment / weight
