"""From the engine's frames to what the meters show."""

import numpy as np
from numpy.typing import NDArray

from ...engine.music import pitch_of_hz
from ...engine.timebase import SILENCE_DB
from .state import Reading


def read_meters(frames: NDArray[np.void], a4_hz: float) -> Reading:
    """The newest pitch, and the highest level so that no peak falls between two readings."""
    level_db = max(float(frames["level_db"].max()), SILENCE_DB)
    newest = frames[-1]
    hz = float(newest["hz"])
    if not (newest["voiced"] and hz > 0):
        return Reading(level_db=level_db)
    pitch = pitch_of_hz(hz, a4_hz)
    cents = 100 * (pitch - round(pitch))
    return Reading(hz, cents, float(newest["confidence"]), level_db)
