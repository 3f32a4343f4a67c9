"""What is known of a player: where their keys lie, how well they hit them, and which they use."""

import numpy as np

from ..kernel import Record, clamp, record, stage
from ..music import pitch_of_hz
from ..settings import Settings

_MOST_DRIFT = 0.25  # Semitones. With more, a note could be sent 75 cents from where it was played.
_DRIFT_PER_NOTE = 0.15
_AIM_PER_NOTE = 0.1
_BEST_AIM = 0.95  # Nobody is trusted never to play between the keys.
_HABIT_PER_NOTE = 0.05
_HABITUAL = 0.08  # A key with this share of the last twenty notes belongs to the piece.
_STRANGE_KEY = 0.3  # How much less likely any other is.

TUNING = record(
    reference=np.float64,
    follows=np.bool_,
    drift=np.float64,
    scatter=np.float64,  # From 0 if notes lie on the keys to 1 if they lie anywhere.
    habit=(np.float64, 12),
)


def set_tuning(tuning: Record, settings: Settings) -> None:
    tuning["reference"] = pitch_of_hz(settings.a4_hz) - 69
    tuning["follows"] = settings.follow_tuning
    tuning["drift"] *= settings.follow_tuning


@stage
def in_tune(tuning: Record, pitch: float) -> float:
    """The pitch on a scale where this player's keys are whole numbers."""
    return float(pitch - tuning.reference - tuning.drift)


@stage
def _on_key(tuned: float) -> float:
    """3 on a key and 0 midway between two. Its mean over all pitches is 1."""
    return 3 * (1 - 2 * abs(tuned - round(tuned))) ** 2


@stage
def likelihood(tuning: Record, tuned: float) -> float:
    """How likely, beside other pitches, this player is to mean this one."""
    aim = clamp(2 * (1 - tuning.scatter), 0.0, _BEST_AIM)
    habit = min(1.0, tuning.habit[round(tuned) % 12] / _HABITUAL)
    return float((1 - aim + aim * _on_key(tuned)) * (_STRANGE_KEY + (1 - _STRANGE_KEY) * habit))


@stage
def learn_from(tuning: Record, pitch: float) -> None:
    """Call this with each note that has ended."""
    tuned = in_tune(tuning, pitch)
    tuning.scatter += _AIM_PER_NOTE * ((3 - _on_key(tuned)) / 2 - tuning.scatter)
    for key in range(12):
        tuning.habit[key] += _HABIT_PER_NOTE * ((key == round(tuned) % 12) - tuning.habit[key])
    if tuning.follows:
        drift = tuning.drift + _DRIFT_PER_NOTE * (tuned - round(tuned))
        tuning.drift = clamp(drift, -_MOST_DRIFT, _MOST_DRIFT)
