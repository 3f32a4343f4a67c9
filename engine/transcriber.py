"""The converter for files and takes, which may look ahead."""

from collections import deque

import numpy as np

from .converter import DEFAULTS, Converter
from .frame import FRAME
from .kernel import Floats, Records, new
from .phrase.window import Window
from .settings import Settings
from .timebase import FRAME_S
from .weights import shipped_weights


class Transcriber(Converter):
    """A converter that puts notes where they were played.

    It decides over stretches of 8 s, so its events, frames and notes come up to that much after
    their samples. `finish` gives the last of them.
    """

    def __init__(self, rate_hz: float, settings: Settings = DEFAULTS) -> None:
        super().__init__(rate_hz, settings)
        self._window = Window(shipped_weights(), settings)
        self._changes: deque[tuple[Settings, bool, int]] = deque()

    def _adopt(self, settings: Settings, bypass: bool) -> None:
        self._changes.append((settings, bypass, self._hearing.samples_heard))

    def _convert(self, samples: Floats) -> Records:
        decided, window = [new(FRAME, 0)], self._window
        while len(samples):
            # Never more than the window has room for, so that where it is cut is fixed.
            fitting = max(1, int((window.room - 1) * FRAME_S * self._hearing.rate_hz))
            if window.room == 1:
                fitting = int(FRAME_S * self._hearing.rate_hz) - 1
            window.add(self._hearing.listen(samples[:fitting], window.free_traces))
            samples = samples[fitting:]
            if not window.room:
                decided.append(self._play(window.decide(is_last=False)))
        return np.concatenate(decided)

    def _catch_up(self) -> Records:
        return self._play(self._window.decide(is_last=True))

    def _play(self, frames: Records) -> Records:
        """With each change of settings at the sample where it was made."""
        rest = frames
        while self._changes and len(rest) and self._changes[0][2] < rest[-1]["sample"]:
            settings, bypass, sample = self._changes.popleft()
            before = np.searchsorted(rest["sample"], sample, side="right")
            self._performer.play(rest[:before])
            self._performer.adopt(settings, bypass, sample)
            self._window.tune(settings)
            rest = rest[before:]
        self._performer.play(rest)
        return frames
