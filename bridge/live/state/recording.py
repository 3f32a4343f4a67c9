"""The take that is being recorded, those that are saved, and the DAW's time."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..clock.song_time import SongTime


class Takes(NamedTuple):
    folder: Path
    revision: int  # It rises whenever this pitchwire has changed what is there.


@dataclass(frozen=True, kw_only=True)
class RecordingState:
    recording: bool = False
    recorded_s: int = 0  # Of the take that is being recorded.
    takes: Takes | None = None
    song: SongTime | None = None  # None until a DAW has told its time.
