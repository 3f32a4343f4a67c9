"""Where a player's keys lie: the reference pitch, and how far they have drifted from it."""

import numpy as np

from ..kernel import Record, clamp, record, stage
from ..music import pitch_of_hz
from ..settings import Settings

_MOST_DRIFT = 0.25  # Semitones. With more, a note could be sent 75 cents from where it was played.
_DRIFT_PER_NOTE = 0.15

TUNING = record(
    reference=np.float64,
    follows=np.bool_,
    drift=np.float64,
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
def learn_from(tuning: Record, pitch: float) -> None:
    """Call this with each note that has ended."""
    tuned = in_tune(tuning, pitch)
    if tuning.follows:
        drift = tuning.drift + _DRIFT_PER_NOTE * (tuned - round(tuned))
        tuning.drift = clamp(drift, -_MOST_DRIFT, _MOST_DRIFT)
