"""The sound that a take gets from before its button."""

import math
from typing import NamedTuple

from .capture import Capture
from .chunk import Chunk

_KEPT_S = 13  # A bar of 4/4 at the slowest tempo, and a little more.
_LATE_S = 0.25  # Sound that takes longer to reach the host was held up.
_AFTERMATH_S = 0.5  # By then, the buttons that were held up with it have come too.


class Opening(NamedTuple):
    messages: list[bytes]  # They bring a receiver to where the chunks begin.
    chunks: list[Chunk]
    start_s: float  # Where the button falls in them.
    has_begun: bool = True  # Whether they go on past it.


class LeadIn:
    """Each call is told the time, by time.perf_counter.

    While the host's loop is blocked, buttons and sound wait in queues of their own, and come out
    in any order. A button that follows such a stall may have been pressed at its very start.
    """

    def __init__(self) -> None:
        self._kept = Capture(_KEPT_S)
        self._played_s = -math.inf
        self._stalled_since_s = self._stalled_until_s = -math.inf

    def add(self, chunk: Chunk, now_s: float) -> None:
        self._kept.add(chunk)
        if chunk.pcm:
            if -math.inf < self._played_s < chunk.played_s < now_s - _LATE_S:
                if now_s > self._stalled_until_s:
                    self._stalled_since_s = self._played_s
                self._stalled_until_s = now_s + _AFTERMATH_S
            self._played_s = chunk.played_s

    def is_behind(self, now_s: float) -> bool:
        """Whether sound that was played by now may still be on its way."""
        return _LATE_S < now_s - self._played_s < math.inf

    def opening(self, now_s: float, cue_s: float | None, has_clock: bool) -> Opening | None:
        """None if the take need have nothing from before. `cue_s` is when a DAW asked for it."""
        kept, was_stalled = self._kept, now_s < self._stalled_until_s
        is_wanted = has_clock or was_stalled or cue_s is not None
        if not (is_wanted and kept.length_s and kept.chunks[0].rate_hz == kept.chunks[-1].rate_hz):
            return None
        if cue_s is None:
            cue_s = self._played_s if self.is_behind(now_s) else now_s
            cue_s = self._stalled_since_s if was_stalled else cue_s
        start_s = max(kept.length_s + cue_s - self._played_s, 0.0)
        has_begun = cue_s < self._played_s
        return Opening(kept.midi_state.catch_up(), list(kept.chunks), start_s, has_begun)
