"""Mixing channels to one, so that an instrument keeps its level however it was wired.

A plain average halves a sound that is on one side only, and cancels one whose sides have opposite
polarity. Here each channel counts by its share of the level, turned the right way up.
"""

import numpy as np
from numpy.typing import NDArray

from .decoders import Samples

_STRIDE = 13  # Levels need few samples. A prime, so that it falls in step with no usual tone.
_SURE_CORRELATION = 0.5  # Spaced microphones wander around zero, and must not flip to and fro.
_FADE_SAMPLES = 2048  # New weights come in slowly, since a step would sound like an attack.


class Downmix:
    def __init__(self, channels: int) -> None:
        self._covariance = np.zeros((channels, channels))
        self._polarity = np.ones(channels)
        self._weights: Samples | None = None

    def mix(self, rows: Samples) -> Samples:
        if rows.shape[1] == 1:
            return rows[:, 0]
        with np.errstate(all="ignore"):  # A float file may hold NaN or infinity.
            before, weights = self._weights, self._weigh(rows)
            mono = rows @ weights
            if before is not None:
                head = rows[:_FADE_SAMPLES]
                fade = np.linspace(1, 0, len(head), dtype=np.float32)
                mono[: len(head)] += fade * (head @ (before - weights))
        self._weights = weights
        return mono

    def _weigh(self, rows: Samples) -> Samples:
        some = np.array(rows[::_STRIDE].T, np.float64, order="C")
        some -= some.mean(axis=1, keepdims=True)  # An offset is not sound.
        covariance = some @ some.T
        levels = np.sqrt(covariance.diagonal())
        if 0 < levels.sum() < np.inf:
            self._follow_polarity(covariance)
            return np.asarray(self._polarity * levels / levels.sum(), np.float32)
        even = np.full(len(levels), 1 / len(levels), np.float32)
        return even if self._weights is None else self._weights

    def _follow_polarity(self, covariance: NDArray[np.float64]) -> None:
        """Polarity comes from the wiring, so it is judged on all that has been heard."""
        self._covariance += covariance
        levels = np.sqrt(self._covariance.diagonal())
        loudest = levels.argmax()
        shared = self._covariance[loudest]
        is_sure = np.abs(shared) > _SURE_CORRELATION * levels * levels[loudest]
        self._polarity[is_sure] = np.sign(shared[is_sure]) * self._polarity[loudest]
