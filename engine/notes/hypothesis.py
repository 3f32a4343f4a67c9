"""Reads the network's posterior as a hypothesis: that one note is being played."""

from ..kernel import clamp, stage
from ..structs import Floats, Struct
from .network import AGES_S, NEAR, SILENT, Posterior
from .tonality import OFFSETS

REACH = 0.74  # Semitones. A pitch between two notes may count as either.
_NEARER_IS_BETTER = 0.3  # Per semitone, to choose between two notes that are both within reach.


class Hypothesis(Struct):
    note: int
    note_probability: float  # The chance that this note is being played,
    onset_probability: float  # and that it has also just begun.
    offset: float  # The note's pitch minus the frame's, if so.
    relative_age: float  # From 0 at its onset to 1 at the age after which waiting tells no more.


@stage
def within_reach(apart: float) -> float:
    """How much of an offset's share of the scale lies within reach of a note."""
    return clamp(0.5 + (REACH - abs(apart)) / (OFFSETS[1] - OFFSETS[0]), 0.0, 1.0)


@stage
def likeliest_note(offsets: Floats, tuned: float) -> int:
    best, best_merit = 0, -1.0
    for note in range(round(tuned) - 2, round(tuned) + 3):
        merit = 0.0
        for index in range(len(OFFSETS)):
            apart = abs(tuned + OFFSETS[index] - note)
            merit += offsets[index] * within_reach(apart) * (1 - _NEARER_IS_BETTER * apart)
        if merit > best_merit:
            best, best_merit = note, merit
    return best


@stage
def _begun_within(ages: Floats, within_s: float) -> float:
    chance = 0.0
    for index in range(len(AGES_S) - 1):
        start_s, end_s = AGES_S[index], AGES_S[index + 1]
        chance += ages[index] * clamp((within_s - start_s) / (end_s - start_s), 0.0, 1.0)
    return chance


@stage
def any_onset_probability(posterior: Posterior, within_s: float) -> float:
    """The chance that a note has just begun, whichever it is."""
    near = 0.0
    for index in range(len(OFFSETS)):
        near += posterior.offsets[index] * (abs(OFFSETS[index]) < NEAR)
    apart = 1 - near - posterior.offsets[SILENT]
    if_near = _begun_within(posterior.age_if_near[:], within_s)
    return float(near * if_near + apart * _begun_within(posterior.age_if_apart[:], within_s))


@stage
def score_note(
    hypothesis: Hypothesis,
    posterior: Posterior,
    note: int,
    tuned: float,
    within_s: float,
    full_age_s: float,
) -> None:
    """Fill in the hypothesis. A note has just begun if within `within_s`."""
    if_near = _begun_within(posterior.age_if_near[:], within_s)
    if_apart = _begun_within(posterior.age_if_apart[:], within_s)
    hypothesis.relative_age = posterior.age_if_near[len(AGES_S) - 1]
    for index in range(len(AGES_S) - 1):
        age_s = (AGES_S[index] + AGES_S[index + 1]) / 2
        hypothesis.relative_age += posterior.age_if_near[index] * min(1.0, age_s / full_age_s)
    hypothesis.note = note
    hypothesis.note_probability = hypothesis.onset_probability = 0.0
    moment = 0.0
    for index in range(len(OFFSETS)):
        chance = within_reach(tuned + OFFSETS[index] - note) * posterior.offsets[index]
        hypothesis.note_probability += chance
        hypothesis.onset_probability += chance * (
            if_near if abs(OFFSETS[index]) < NEAR else if_apart
        )
        moment += chance * OFFSETS[index]
    hypothesis.offset = moment / (hypothesis.note_probability + 1e-9)
