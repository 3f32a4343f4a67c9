"""What a session knows, as one value that never changes."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...engine.settings import Settings
from ..presets import Preset
from .messages import Listening, PortOpened

SILENCE_DB = -120.0


class Reading(NamedTuple):
    """What the meters show. With no pitch, all but the level are 0."""

    hz: float = 0.0
    nearest_note: int = 0  # As played: not transposed, and in no scale.
    cents: float = 0.0  # From that note.
    confidence: float = 0.0
    level_db: float = SILENCE_DB


class SentNote(NamedTuple):
    number: int = 0
    velocity: int = 0  # 0 once it is released.


@dataclass(frozen=True, eq=False)
class Notice:
    """A sentence for the player. Each is news, even if it has been said before."""

    text: str = ""


@dataclass(frozen=True, kw_only=True)
class State:
    preset: Preset  # As it was chosen. `settings` has the edits since.
    settings: Settings
    bypass: bool = False
    status: Notice = field(default_factory=Notice)
    input: Listening | None = None  # None while there is none, as for the next.
    port: PortOpened | None = None
    note: SentNote = field(default_factory=SentNote)
    reading: Reading = field(default_factory=Reading)
    note_count: int = 0
    dropouts: int = 0
    delay_ms: float | None = None  # From a block's arrival to the port: the median of late.


class Change(NamedTuple):
    before: State
    after: State
    origin: object  # Whoever asked for it, if they said, so that it is not echoed to them.
