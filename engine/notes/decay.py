"""How the last note dies away, so that its ring is not taken for a new note."""

from ..kernel import stage
from ..structs import Struct
from ..timebase import FRAME_S

OVERTONES = (12, 19, 24)  # In semitones.
FADED_DB = 20.0  # Under its peak.
_REVIVAL_DB = 8.0  # A note that has died away must swell by this much to start again.
_TOUCH_DB = 24.0  # A ringing string that is stirred this softly has only been touched.
_RECENT_S, _RINGING_S = 0.1, 0.3


class Decay(Struct):
    peak_db: float
    recent_db: float
    released_db: float  # The level at which the note ended.
    ringing: float  # The share of the last moments in which its pitch was heard, even once ended.


@stage
def follow_decay(decay: Decay, level_db: float, is_pitch_heard: bool) -> None:
    decay.peak_db = max(decay.peak_db, level_db)
    decay.recent_db += FRAME_S / _RECENT_S * (level_db - decay.recent_db)
    decay.ringing += FRAME_S / _RINGING_S * (is_pitch_heard - decay.ringing)
    decay.released_db = min(decay.released_db, level_db + _REVIVAL_DB)


@stage
def has_revived(decay: Decay, level_db: float) -> bool:
    return level_db >= decay.released_db + _REVIVAL_DB


@stage
def is_ringing_out(decay: Decay, interval: int, level_db: float) -> bool:
    """A faded string gives its note or an overtone anew only when a pluck makes it louder."""
    if interval == 0 and level_db < decay.peak_db - _TOUCH_DB:
        return True
    is_unplucked = level_db < min(decay.peak_db - FADED_DB, decay.recent_db + _REVIVAL_DB)
    return is_unplucked and (interval == 0 or interval in OVERTONES)
