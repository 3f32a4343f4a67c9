"""What a user says of the grid, and the grid that comes of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..events import Note
from ..parameter import ParameterError
from .grid import DEFAULT_BPM, BeatGrid, FoundBeats
from .metre import Metre


@dataclass(frozen=True)
class GridChoice:
    """What is None is a take's own, or is found, or else is 120 BPM in 4/4 from the start.

    Raises ParameterError for a value that is not allowed.
    """

    bpm: float | None = None
    metre: Metre | None = None
    downbeat_s: float | None = None
    is_auto: bool = False  # Whether to find the beats in the notes.

    def __post_init__(self) -> None:
        BeatGrid.steady(DEFAULT_BPM if self.bpm is None else self.bpm)
        self.check_within(math.inf)

    def check_within(self, duration_s: float) -> None:
        if self.downbeat_s is not None and not 0 <= self.downbeat_s < duration_s:
            end = "the end of the recording" if duration_s == math.inf else f"{duration_s:.2f}"
            raise ParameterError(
                f"The downbeat cannot be {self.downbeat_s:g}. "
                f"Give the time at which any bar begins, in seconds from 0 to {end}."
            )

    def grid_for(self, notes: Sequence[Note], stored: BeatGrid | None = None) -> FoundBeats:
        metre = self.metre or (stored.metre if stored else None)
        if self.is_auto:
            from .beat_finding import find_beats  # It needs numpy, which `--help` does not load.

            return find_beats(notes, metre, self.downbeat_s)
        if stored and self.bpm is None:
            grid = replace(stored, metre=metre or stored.metre)
            is_moved = self.downbeat_s is not None
            return FoundBeats(grid.with_downbeat(self.downbeat_s or 0) if is_moved else grid, True)
        grid = BeatGrid.steady(self.bpm or DEFAULT_BPM, metre or Metre(), self.downbeat_s or 0.0)
        return FoundBeats(grid, True)
