"""Changes the sample rate of a stream, for sound whose rate changes on the way."""

import math

import numpy as np
from numpy.typing import NDArray

_MARGIN_S = 0.005  # Longer than half of the filter, at any rate.


class Resampler:
    """It delays nothing in the sound: it holds samples back until their neighbours have come.

    With `channels`, it takes and gives rows with a column for each.
    """

    def __init__(self, from_hz: int, to_hz: int, channels: int | None = None) -> None:
        common = math.gcd(from_hz, to_hz)
        self._up, self._down = to_hz // common, from_hz // common
        self._margin = self._down * math.ceil(_MARGIN_S * from_hz / self._down)
        shape = (self._margin, channels) if channels else (self._margin,)
        self._held = np.zeros(shape, np.float32)

    def convert(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        self._held = np.concatenate([self._held, samples])
        return self._take((len(self._held) - 2 * self._margin) // self._down * self._down)

    def finish(self) -> NDArray[np.float32]:
        return self._take(len(self._held) - self._margin)

    def _take(self, count: int) -> NDArray[np.float32]:
        from scipy.signal import resample_poly  # It is large, and seldom needed.

        if count <= 0:
            return self._held[:0]
        first, length = (each * self._up // self._down for each in (self._margin, count))
        converted = resample_poly(self._held, self._up, self._down)[first : first + length]
        self._held = self._held[count:]
        return np.asarray(converted, np.float32)
