"""The beat grid, which a DAW's clock, a given tempo and beat tracking all make."""

import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ..parameter import ParameterError
from .metre import COMMON_TIME, Metre

DEFAULT_BPM = 120.0  # What MIDI assumes until a file says otherwise.
MIN_BPM, MAX_BPM = 20, 999


@dataclass(frozen=True)
class BeatGrid:
    """The times of the beats, and the metre.

    A beat is a quarter note in every metre, as it is to MIDI and to a DAW's tempo. The first
    beat's length goes on before the grid, and the last one's after it, so two beats are enough
    for a steady tempo. A position counts beats from the bar line that `downbeat` names.
    """

    beats_s: tuple[float, ...]
    metre: Metre = COMMON_TIME
    downbeat: float = 0.0  # How many beats after the first a bar begins. Any bar will do.

    def __post_init__(self) -> None:
        are_numbers = all(map(math.isfinite, (*self.beats_s, self.downbeat)))
        rise = all(earlier < later for earlier, later in pairwise(self.beats_s))
        if len(self.beats_s) < 2 or not are_numbers or not rise:
            raise ValueError("a beat grid needs two or more times, each later than the last")

    @classmethod
    def steady(
        cls, bpm: float = DEFAULT_BPM, metre: Metre = COMMON_TIME, downbeat_s: float = 0.0
    ) -> "BeatGrid":
        """Raises ParameterError for a tempo that is not allowed."""
        if not MIN_BPM <= bpm <= MAX_BPM:
            raise ParameterError(f"The tempo cannot be {bpm:g}. Give {MIN_BPM} to {MAX_BPM} BPM.")
        return cls((downbeat_s, downbeat_s + 60 / bpm), metre)

    @property
    def bpm(self) -> float:
        """The mean tempo."""
        return 60 * (len(self.beats_s) - 1) / (self.beats_s[-1] - self.beats_s[0])

    def position(self, time_s: float) -> float:
        index = self._clamped(bisect_right(self.beats_s, time_s) - 1)
        start_s, end_s = self.beats_s[index : index + 2]
        return index + (time_s - start_s) / (end_s - start_s) - self.downbeat

    def time_s(self, position: float) -> float:
        beat = position + self.downbeat
        index = self._clamped(math.floor(beat))
        start_s, end_s = self.beats_s[index : index + 2]
        return start_s + (beat - index) * (end_s - start_s)

    def with_downbeat(self, time_s: float) -> "BeatGrid":
        """The same beats, with a bar line on the one that is nearest to `time_s`."""
        step = min(1.0, 4 / self.metre.unit)
        return replace(self, downbeat=self.downbeat + step * round(self.position(time_s) / step))

    def _clamped(self, index: int) -> int:
        return min(max(index, 0), len(self.beats_s) - 2)


class FoundBeats(NamedTuple):
    grid: BeatGrid
    is_clear: bool  # If not, the grid is the best steady guess.
