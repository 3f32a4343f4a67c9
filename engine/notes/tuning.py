"""Where a player's notes lie: the reference pitch, and how far they have drifted from it."""

from ..kernel import clamp, stage
from ..music import pitch_of_hz
from ..settings import Settings
from ..structs import Struct

_MOST_DRIFT = 0.25  # Semitones. With more, a note could be sent 75 cents from where it was played.
_DRIFT_PER_NOTE = 0.15


class Tuning(Struct):
    reference: float
    follows: bool
    drift: float


def configure_tuning(tuning: Tuning, settings: Settings) -> None:
    tuning.reference = pitch_of_hz(settings.a4_hz) - 69
    tuning.follows = settings.follow_tuning
    tuning.drift *= settings.follow_tuning


@stage
def in_tune(tuning: Tuning, pitch: float) -> float:
    """The pitch on a scale where this player's notes are whole numbers."""
    return float(pitch - tuning.reference - tuning.drift)


@stage
def learn_from(tuning: Tuning, pitch: float) -> None:
    """Call this with each note that has ended."""
    tuned = in_tune(tuning, pitch)
    if tuning.follows:
        drift = tuning.drift + _DRIFT_PER_NOTE * (tuned - round(tuned))
        tuning.drift = clamp(drift, -_MOST_DRIFT, _MOST_DRIFT)
