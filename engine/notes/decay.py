"""How the last note dies away, so that its ring is not taken for a new note."""

from ..kernel import stage
from ..structs import Struct

_TOUCH_DB = 24.0  # A string that is stirred this far under its pluck has only been touched.
_REVIVAL_DB = 8.0  # A note that has died away must swell by this much to start again.


class Decay(Struct):
    peak_db: float
    released_db: float  # The level at which the note ended.


@stage
def follow_decay(decay: Decay, level_db: float) -> None:
    decay.peak_db = max(decay.peak_db, level_db)
    decay.released_db = min(decay.released_db, level_db + _REVIVAL_DB)


@stage
def has_revived(decay: Decay, level_db: float) -> bool:
    return level_db >= decay.released_db + _REVIVAL_DB


@stage
def has_rung_out(decay: Decay, level_db: float) -> bool:
    return level_db < decay.peak_db - _TOUCH_DB
