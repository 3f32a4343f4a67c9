"""The frames that wait for their future, in bounded memory."""

import numpy as np

from ..frame import FRAME
from ..kernel import Floats, Records, f32, kernel, new
from ..settings import Settings
from .contour import PITCHES, trace_contour
from .hindsight import HINDSIGHT, REVIEW, TRACE, look_back
from .naming import NAMER, name_notes, set_namer
from .segments import STATES, find_segments

_FRAMES = 2048
_LOOK_AHEAD = 256  # These, a second's worth, are decided again with the next stretch.


@kernel
def _decide(
    namers: Records,
    hindsights: Records,
    weights: Records,
    frames: Records,
    traces: Floats,
    reviews: Records,
    settled: int,
) -> None:
    look_back(hindsights[0], weights[0].hindsight, traces, reviews)
    states, starts = np.empty(len(frames), np.int64), np.empty(len(frames), np.int64)
    scratch = np.empty((3, STATES), f32)
    find_segments(frames, reviews, namers[0].state, scratch, states, starts)
    trace_contour(frames, reviews, np.empty((len(frames), PITCHES), f32), settled)
    name_notes(namers[0], frames, reviews, states, starts, settled)


class Window:
    def __init__(self, weights: Records, settings: Settings) -> None:
        self._weights = weights
        self._frames, self._traces = new(FRAME, _FRAMES), np.zeros((_FRAMES, TRACE), f32)
        self._count = 0
        self._namer = new(NAMER)
        self.tune(settings)

    def tune(self, settings: Settings) -> None:
        set_namer(self._namer[0], settings)

    @property
    def room(self) -> int:
        return _FRAMES - self._count

    @property
    def free_traces(self) -> Floats:
        """Where the traces of the next frames go."""
        return self._traces[self._count :]

    def add(self, frames: Records) -> None:
        self._frames[self._count :][: len(frames)] = frames
        self._count += len(frames)

    def decide(self, is_last: bool) -> Records:
        """Give up the frames that have enough future, with their notes filled in."""
        count = self._count
        settled = count if is_last else count - _LOOK_AHEAD
        frames, traces, reviews = self._frames[:count], self._traces[:count], new(REVIEW, count)
        if count:
            _decide(self._namer, new(HINDSIGHT), self._weights, frames, traces, reviews, settled)
        decided = frames[:settled].copy()
        self._count = count - settled
        frames[: self._count], traces[: self._count] = frames[settled:], traces[settled:]
        return decided
