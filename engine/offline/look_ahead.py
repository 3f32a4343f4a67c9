"""The frames that wait for their future, in bounded memory."""

import functools
from collections.abc import Callable

import numpy as np

from ..frame import FRAME
from ..kernel import Floats, Records, copy, f32, free_kernel, new
from ..notes.features import EVIDENCE
from ..notes.network import NETWORK, weigh
from ..settings import Settings
from .backward_pass import HINDSIGHT, REVIEW, TRACE, look_back
from .contour import PITCHES, trace_contour
from .labelling import NAMER, name_notes, set_namer
from .segmentation import STATES, find_segments

STRETCH = 1792  # The frames that are added at a time.
_LOOK_AHEAD = 256  # These, a second's worth, are decided again with the next stretch.


@free_kernel
def _decide(
    networks: Records,
    namers: Records,
    hindsights: Records,
    weights: Records,
    evidence: Records,
    frames: Records,
    traces: Floats,
    reviews: Records,
    settled: int,
) -> None:
    """`evidence` is that of the last frames, which have no traces yet."""
    for index in range(len(evidence)):
        weigh(networks[0], weights[0].network, evidence[index])
        copy(networks[0].trace, traces[len(frames) - len(evidence) + index])
    look_back(hindsights[0], weights[0].hindsight, traces, reviews)
    states, starts = np.empty(len(frames), np.int64), np.empty(len(frames), np.int64)
    scratch = np.empty((3, STATES), f32)
    find_segments(frames, reviews, namers[0].state, scratch, states, starts)
    trace_contour(frames, reviews, np.empty((len(frames), PITCHES), f32), settled)
    name_notes(namers[0], frames, reviews, states, starts, settled)


class Window:
    """`add` a stretch, call what that returns, on any thread, and then `take` the result."""

    def __init__(self, weights: Records, settings: Settings) -> None:
        self._weights, size = weights, STRETCH + _LOOK_AHEAD
        self._frames, self._traces = new(FRAME, size), np.zeros((size, TRACE), f32)
        self._evidence = new(EVIDENCE, STRETCH)
        self._count = self._settled = 0
        self._network, self._namer = new(NETWORK), new(NAMER)
        self.tune(settings)

    def tune(self, settings: Settings) -> None:
        set_namer(self._namer[0], settings)

    def add(self, frames: Records, evidence: Records, is_last: bool) -> Callable[[], None]:
        self._frames[self._count :][: len(frames)] = frames
        self._evidence["row"][: len(frames)] = evidence["row"]
        count = self._count = self._count + len(frames)
        self._settled = count if is_last else count - _LOOK_AHEAD
        if not count:
            return lambda: None
        state = (self._network, self._namer, new(HINDSIGHT), self._weights)
        rows = (self._evidence[: len(frames)], self._frames[:count], self._traces[:count])
        return functools.partial(_decide, *state, *rows, new(REVIEW, count), self._settled)

    def take(self) -> Records:
        """Give up the frames that had enough future, with their notes filled in."""
        settled, count = self._settled, self._count
        decided = self._frames[:settled].copy()
        self._count, self._settled = count - settled, 0
        for rows in (self._frames, self._traces):
            rows[: self._count] = rows[settled:count]
        return decided
