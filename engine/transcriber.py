"""The converter for files and takes, which may look ahead."""

from collections import deque
from collections.abc import Callable

import numpy as np

from .converter import DEFAULTS, Converter
from .frame import FRAME
from .kernel import Floats, Records, new
from .notes.features import EVIDENCE
from .offline.look_ahead import STRETCH, Window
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
        self._heard, self._evidence = new(FRAME, STRETCH), new(EVIDENCE, STRETCH)
        self._count = 0  # Of those rows.

    def _adopt(self, settings: Settings, bypass: bool) -> None:
        self._changes.append((settings, bypass, self._hearing.samples_heard))

    def _convert(self, samples: Floats) -> Records:
        decided, samples_per_frame = [new(FRAME, 0)], FRAME_S * self._hearing.rate_hz
        while len(samples):
            # Never more than the stretch has room for, so that where it is cut is fixed.
            room = STRETCH - self._count
            fitting = int((room - 1) * samples_per_frame) or int(samples_per_frame) - 1
            frames = self._hearing.listen(samples[:fitting], self._evidence[self._count :])
            self._heard[self._count :][: len(frames)] = frames
            self._count += len(frames)
            samples = samples[fitting:]
            if self._count == STRETCH:
                decided.append(self._decide(is_last=False))
        return np.concatenate(decided)

    def _catch_up(self) -> Records:
        return self._decide(is_last=True)

    def _hand_over(self, is_last: bool) -> Callable[[], None]:
        """Give the window what has been heard. It returns the work of deciding on that."""
        count, self._count = self._count, 0
        return self._window.add(self._heard[:count], self._evidence[:count], is_last)

    def _decide(self, is_last: bool) -> Records:
        self._hand_over(is_last)()
        return self._play(self._window.take())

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
