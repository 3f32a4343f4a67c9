"""Where the keys lie: the reference pitch, a player's drift from it, and how well they hit them."""

import numpy as np

from ..kernel import Record, clamp, record, stage
from ..music import pitch_of_hz
from ..settings import Settings

_MOST_DRIFT = 0.25  # Semitones. With more, a note could be sent 75 cents from where it was played.
_DRIFT_PER_NOTE = 0.2
_AIM_PER_NOTE = 0.1
_BEST_AIM = 0.9  # Nobody is trusted never to play between the keys.
_FIRST_AIM = 0.5

TUNING = record(
    reference=np.float64,
    follows=np.bool_,
    drift=np.float64,
    aim=np.float64,  # Above _FIRST_AIM; in all, 1 if notes lie on keys and 0 if they lie anywhere.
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
    """From 1 on a key to 0 midway between two. Its mean over all pitches is a third."""
    return (1 - 2 * abs(tuned - round(tuned))) ** 2


@stage
def likelihood(tuning: Record, tuned: float) -> float:
    """How much likelier than others this player is to mean this pitch."""
    aim = clamp(2 * (_FIRST_AIM + tuning.aim), 0.0, _BEST_AIM)
    return 1 - aim + aim * 3 * _on_key(tuned)


@stage
def follow_drift(tuning: Record, pitch: float) -> None:
    """Learn from a note that has ended."""
    tuned = in_tune(tuning, pitch)
    tuning.aim += _AIM_PER_NOTE * (1.5 * _on_key(tuned) - 0.5 - _FIRST_AIM - tuning.aim)
    if tuning.follows:
        drift = tuning.drift + _DRIFT_PER_NOTE * (tuned - round(tuned))
        tuning.drift = clamp(drift, -_MOST_DRIFT, _MOST_DRIFT)
