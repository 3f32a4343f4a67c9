"""The piece that takes are made of."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...engine.events import Event
from ..live.clock.song_time import Pulse
from ..presets.snapshot import Snapshot

WIDTH = 3  # Bytes in a sample: all that a sound card delivers.
_FULL_SCALE = 2**23


class Chunk(NamedTuple):
    """Sound, and what was sent during it. Each follows the last, after its own gap."""

    rate_hz: int
    pcm: bytes
    events: list[Event]  # Counted from its first sample.
    snapshot: Snapshot
    gap_s: float | None = None  # Input was lost before it. 0 if too little to measure.
    width: int = WIDTH
    played_s: float = 0.0  # When its last sample was, by time.perf_counter. It may read late.
    pulses: tuple[Pulse, ...] = ()  # Of the DAW's clock, up to then.

    @property
    def length_s(self) -> float:
        return len(self.pcm) / self.width / self.rate_hz

    def with_width(self, width: int) -> "Chunk":
        if width == self.width:
            return self
        return self._replace(pcm=_resized(self.pcm, self.width, width), width=width)


def to_pcm(samples: NDArray[np.float32]) -> bytes:
    scaled = np.rint(np.fmin(np.fmax(samples, -1), 1 - 1 / _FULL_SCALE) * _FULL_SCALE)
    scaled[np.isnan(samples)] = 0
    return bytes(scaled.astype("<i4").view(np.uint8).reshape(-1, 4)[:, :WIDTH].tobytes())


def from_pcm(pcm: bytes) -> NDArray[np.float32]:
    return np.asarray(np.frombuffer(_resized(pcm, WIDTH, 4), "<i4") / 2**31, np.float32)


def _resized(pcm: bytes, old_width: int, width: int) -> bytes:
    """Keeps each sample's highest bytes."""
    old = np.frombuffer(pcm, np.uint8).reshape(-1, old_width)
    new, kept = np.zeros((len(old), width), np.uint8), min(old_width, width)
    new[:, -kept:] = old[:, -kept:]
    return new.tobytes()
