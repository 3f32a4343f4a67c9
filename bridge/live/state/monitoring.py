"""What is heard, and what was last sent."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ....engine.timebase import SILENCE_DB


class Reading(NamedTuple):
    """What the meters show. With no pitch, all but the level are 0."""

    hz: float = 0.0
    cents: float = 0.0  # From the nearest note.
    confidence: float = 0.0
    level_db: float = SILENCE_DB


class SentNote(NamedTuple):
    number: int = 0
    velocity: int = 0  # 0 once it is released.


@dataclass(frozen=True, kw_only=True)
class MonitoringState:
    note: SentNote = field(default_factory=SentNote)
    reading: Reading = field(default_factory=Reading)
    note_count: int = 0
    dropouts: int = 0
    delay_ms: float | None = None  # From a block's arrival to the port: the median of late.
