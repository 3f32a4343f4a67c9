"""Reads a verdict of the network as a guess at one key."""

import numpy as np

from ..kernel import Floats, Record, clamp, record, stage
from .network import AGES_S, NEAR
from .tonality import OFFSETS

REACH = 0.74  # Semitones. A note played between two keys may take either.
_NEARER_IS_BETTER = 0.3  # Per semitone, to choose between two keys that are both within reach.

GUESS = record(
    key=np.int64,
    played=np.float64,  # The chance that this key is being played,
    begun=np.float64,  # and that it has also just begun.
    offset=np.float64,  # The note's pitch minus the frame's, if so.
    maturity=np.float64,  # From 0 at its onset to 1 at the age after which waiting tells no more.
)


@stage
def within_reach(apart: float) -> float:
    """How much of an offset's share of the scale lies within reach of a key."""
    return clamp(0.5 + (REACH - abs(apart)) / (OFFSETS[1] - OFFSETS[0]), 0.0, 1.0)


@stage
def likeliest_key(place: Floats, tuned: float) -> int:
    best, best_merit = 0, -1.0
    for key in range(round(tuned) - 2, round(tuned) + 3):
        merit = 0.0
        for index in range(len(OFFSETS)):
            apart = abs(tuned + OFFSETS[index] - key)
            merit += place[index] * within_reach(apart) * (1 - _NEARER_IS_BETTER * apart)
        if merit > best_merit:
            best, best_merit = key, merit
    return best


@stage
def weigh_key(
    guess: Record, verdict: Record, key: int, tuned: float, within_s: float, mature_s: float
) -> None:
    """Fill in the guess. A note has just begun if within `within_s`."""
    if_near = if_apart = guess.maturity = 0.0
    for index in range(len(AGES_S) - 1):
        start_s, end_s = AGES_S[index], AGES_S[index + 1]
        guess.maturity += verdict.age_if_near[index] * min(1.0, (start_s + end_s) / 2 / mature_s)
        share = clamp((within_s - start_s) / (end_s - start_s), 0.0, 1.0)
        if_near += share * verdict.age_if_near[index]
        if_apart += share * verdict.age_if_apart[index]
    guess.maturity += verdict.age_if_near[len(AGES_S) - 1]
    guess.key = key
    guess.played = guess.begun = 0.0
    moment = 0.0
    for index in range(len(OFFSETS)):
        chance = within_reach(tuned + OFFSETS[index] - key) * verdict.place[index]
        guess.played += chance
        guess.begun += chance * (if_near if abs(OFFSETS[index]) < NEAR else if_apart)
        moment += chance * OFFSETS[index]
    guess.offset = moment / (guess.played + 1e-9)
