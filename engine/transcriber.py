"""The converter for files and takes, which may look ahead."""

from collections import deque
from collections.abc import Callable

import numpy as np

from .converter import DEFAULTS, Converter
from .frame import Frame
from .midi.chain import Controls
from .notes.features import NoteFeatures
from .offline.look_ahead import CHUNK, LookAhead
from .settings import Settings
from .structs import Floats, Records
from .timebase import FRAME_S
from .weights import shipped_weights


class Transcriber(Converter):
    """A converter that puts notes where they were played.

    It decides over chunks of 8 s, so its events, frames and notes come up to that much after
    their samples. Faint notes at the start wait for up to 2 minutes, as they may be a band behind
    a soloist who has yet to enter. `finish` gives the last of them.
    """

    _has_hindsight = True

    def __init__(self, rate_hz: float, settings: Settings = DEFAULTS) -> None:
        super().__init__(rate_hz, settings)
        self._look_ahead = LookAhead(shipped_weights(), settings)
        self._changes: deque[tuple[Controls, int]] = deque()
        self._frames, self._features = Frame.zeros(CHUNK), NoteFeatures.zeros(CHUNK)
        self._count = 0  # Of those rows.

    def _adopt(self, controls: Controls) -> None:
        self._changes.append((controls, self._pipeline.sample_count))
        if self._pipeline.sample_count or not controls.settings.ignore_background:
            self._look_ahead.lead_in.end()  # Waiting would hold up the change.

    def _convert(self, samples: Floats) -> Records:
        decided, samples_per_frame = [Frame.zeros(0)], FRAME_S * self._pipeline.rate_hz
        while len(samples):
            # Never more than the chunk has room for, so that where it is cut is fixed.
            room = CHUNK - self._count
            fitting = int((room - 1) * samples_per_frame) or int(samples_per_frame) - 1
            frames = self._pipeline.process(samples[:fitting], self._features[self._count :])
            self._frames[self._count :][: len(frames)] = frames
            self._count += len(frames)
            samples = samples[fitting:]
            if self._count == CHUNK:
                decided.append(self._decide(is_last=False))
        return np.concatenate(decided)

    def _catch_up(self) -> Records:
        return self._decide(is_last=True)

    def _hand_over(self, is_last: bool) -> Callable[[], None]:
        """Pass on the frames so far. It returns the work of deciding on them."""
        count, self._count = self._count, 0
        return self._look_ahead.add(self._frames[:count], self._features[:count], is_last)

    def _decide(self, is_last: bool) -> Records:
        self._hand_over(is_last)()
        return self._play(self._look_ahead.take())

    def _play(self, frames: Records) -> Records:
        """With each change of settings at the sample where it was made."""
        rest = frames
        while self._changes and len(rest) and self._changes[0][1] < rest[-1]["sample"]:
            controls, sample = self._changes.popleft()
            before = np.searchsorted(rest["sample"], sample, side="right")
            self._chain.play(rest[:before])
            self._chain.adopt(controls, sample)
            self._look_ahead.configure(controls.settings)
            rest = rest[before:]
        self._chain.play(rest)
        return frames
