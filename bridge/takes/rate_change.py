"""Brings sound to a take's own rate, after the input has come back at another."""

import math

import numpy as np

from .stretch import from_pcm, to_pcm

_MARGIN_S = 0.005  # Longer than half of the filter, at any rate.


class RateChange:
    """It delays nothing in the file: it holds samples back until their neighbours have come."""

    def __init__(self, from_hz: int, to_hz: int) -> None:
        common = math.gcd(from_hz, to_hz)
        self._up, self._down = to_hz // common, from_hz // common
        self._margin = self._down * math.ceil(_MARGIN_S * from_hz / self._down)
        self._held = np.zeros(self._margin, np.float32)

    def convert(self, pcm: bytes) -> bytes:
        self._held = np.append(self._held, from_pcm(pcm))
        return self._take((len(self._held) - 2 * self._margin) // self._down * self._down)

    def finish(self) -> bytes:
        return self._take(len(self._held) - self._margin)

    def _take(self, count: int) -> bytes:
        from scipy.signal import resample_poly  # It is large, and seldom needed.

        if count <= 0:
            return b""
        first, length = (each * self._up // self._down for each in (self._margin, count))
        converted = resample_poly(self._held, self._up, self._down)[first : first + length]
        self._held = self._held[count:]
        return to_pcm(converted)
