"""What is to be converted, how, and what came of it."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from ...engine.rhythm.grid_choice import GridChoice
from ...engine.rhythm.quantize import Quantize
from ...engine.settings import Settings
from ..files.exports.formats import Format


class Timing(StrEnum):
    CORRECTED = "corrected"
    LIVE = "live"


@dataclass(frozen=True)
class Recipe:
    """What every file of a batch has in common."""

    settings: Settings
    timing: Timing = Timing.CORRECTED
    grid: GridChoice = field(default_factory=GridChoice)
    title: str | None = None  # None gives each file its own name.
    channel: int | None = None  # None mixes them.
    overwrite: bool = False
    # What is laid over a take's own settings. With None, a take gets `settings` like any file.
    take_edits: dict[str, str] | None = None
    track: int | None = None  # Of a video's audio tracks. None takes one that has sound.
    quantize: Quantize | None = None
    preset: str = ""  # The name of the one that `settings` come from.


@dataclass(frozen=True)
class Job:
    source: Path
    outputs: dict[Path, Format]
    size_bytes: int


@dataclass(frozen=True)
class Outcome:
    note_count: int = 0
    warnings: tuple[str, ...] = ()
    error: str | None = None  # If there is one, the job has failed.
    found: str = ""  # The tempo, metre and downbeat, if they were looked for.
