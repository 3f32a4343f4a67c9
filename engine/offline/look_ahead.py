"""The frames that wait for their future, in bounded memory."""

import functools
from collections.abc import Callable

import numpy as np

from ..frame import Frame
from ..kernel import copy, f32, free_kernel
from ..notes.features import NoteFeatures
from ..notes.network import Network, NetworkWeights, run_network
from ..settings import Settings
from ..structs import Floats, Records, Rows
from .backward_pass import (
    HIDDEN,
    BackwardPass,
    BackwardWeights,
    SmoothedPosterior,
    run_backward_pass,
)
from .contour import PITCHES, trace_contour
from .labelling import Labeller, configure_labeller, label_notes
from .lead_in import LeadIn
from .segmentation import STATES, find_segments

CHUNK = 1792  # The frames that are added at a time.
_OVERLAP = 256  # These, a second's worth, are decided again with the next chunk.


@free_kernel
def _decide(
    networks: Rows[Network],
    labellers: Rows[Labeller],
    backwards: Rows[BackwardPass],
    network_weights: Rows[NetworkWeights],
    backward_weights: Rows[BackwardWeights],
    features: Rows[NoteFeatures],
    frames: Rows[Frame],
    hidden_rows: Floats,
    smoothed_rows: Rows[SmoothedPosterior],
    settled: int,
) -> None:
    """`features` are those of the last frames, which the network has not seen yet."""
    for index in range(len(features)):
        run_network(networks[0], network_weights[0], features[index])
        copy(networks[0].hidden, hidden_rows[len(frames) - len(features) + index])
    run_backward_pass(backwards[0], backward_weights[0], hidden_rows, frames, smoothed_rows)
    states, starts = np.empty(len(frames), np.int64), np.empty(len(frames), np.int64)
    scratch = np.empty((3, STATES), f32)
    find_segments(frames, smoothed_rows, labellers[0].state, scratch, states, starts)
    trace_contour(frames, smoothed_rows, np.empty((len(frames), PITCHES), f32), settled)
    label_notes(labellers[0], frames, smoothed_rows, states, starts, settled)


class LookAhead:
    """`add` a chunk, call what that returns, on any thread, and then `take` the result."""

    def __init__(self, weights: Records, settings: Settings) -> None:
        self._weights, size = (weights["network"], weights["backward"]), CHUNK + _OVERLAP
        self._frames, self._hidden_rows = Frame.zeros(size), np.zeros((size, HIDDEN), f32)
        self._features = NoteFeatures.zeros(CHUNK)
        self._count = self._settled = 0
        self._network, self._labeller = Network(), Labeller()
        self.lead_in, self._is_last = LeadIn(), False
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        configure_labeller(self._labeller, settings)

    def add(self, frames: Records, features: Records, is_last: bool) -> Callable[[], None]:
        self._frames[self._count :][: len(frames)] = frames
        self._features["row"][: len(frames)] = features["row"]
        count = self._count = self._count + len(frames)
        self._is_last = is_last
        self._settled = count if is_last else count - _OVERLAP
        if not count:
            return lambda: None
        state = (self._network.array, self._labeller.array, BackwardPass.zeros(1), *self._weights)
        rows = (self._features[: len(frames)], self._frames[:count], self._hidden_rows[:count])
        return functools.partial(
            _decide, *state, *rows, SmoothedPosterior.zeros(count), self._settled
        )

    def take(self) -> Records:
        """Give up the frames that had enough future, with their notes filled in."""
        settled, count = self._settled, self._count
        decided = self._frames[:settled].copy()
        self._count, self._settled = count - settled, 0
        for rows in (self._frames, self._hidden_rows):
            rows[: self._count] = rows[settled:count]
        return self.lead_in.admit(decided, self._is_last)
