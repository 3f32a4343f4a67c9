"""The take that is being recorded, and those that are saved."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Takes(NamedTuple):
    folder: Path
    revision: int  # It rises whenever this pitchwire has changed what is there.


@dataclass(frozen=True, kw_only=True)
class RecordingState:
    recording: bool = False
    recorded_s: int = 0  # Of the take that is being recorded.
    takes: Takes | None = None
