"""The centre of one note's pitch, and its vibrato."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..timebase import FRAME_S, frames_in

_RATES_HZ = np.arange(3.0, 10.01, 0.05)  # The two ends stand for "slower" and "faster".
_SPAN = frames_in(0.7)  # A player's rate holds for about this long.
_ATTACK = frames_in(0.06)
_FEWEST_CYCLES = 1.8  # With fewer, a scoop would pass for vibrato.
_SHALLOWEST_CENTS = 4.0  # Any held note wavers by this much.
_REGULAR = 0.6  # The share of the pitch's movement that a sine must explain.


class Vibrato(NamedTuple):
    depth_cents: float  # Either way from the centre.
    rate_hz: float


def centre_of(pitches: NDArray[np.float64]) -> float:
    """A mean in which the ends count least, so that no scoop or unfinished swing pulls it."""
    return float(np.average(pitches, weights=np.hanning(len(pitches) + 2)[1:-1]))


def vibrato_of(pitches: NDArray[np.float64]) -> Vibrato | None:
    """The median over the parts of the note that swing, if they are a third of it or more."""
    held = pitches[_ATTACK:]
    if len(held) * FRAME_S * _RATES_HZ[-1] < _FEWEST_CYCLES:
        return None
    span = min(_SPAN, len(held))
    starts = np.linspace(0, len(held) - span, 1 + 3 * (len(held) - span) // span + 1).astype(int)
    fits = [_fit_sine(100 * held[start : start + span]) for start in starts]
    found = [fit for fit in fits if fit]
    if 3 * len(found) < len(fits):
        return None
    return Vibrato(*np.median(found, axis=0).tolist())


def _fit_sine(cents: NDArray[np.float64]) -> Vibrato | None:
    """Least squares at every rate, over a straight line that stands for the note's drift."""
    time_s = np.arange(len(cents)) * FRAME_S
    line, _ = np.linalg.qr(np.vander(time_s, 2))
    phases = 2 * np.pi * np.outer(_RATES_HZ, time_s)
    waves = np.stack([np.sin(phases), np.cos(phases)], axis=1)
    waves -= waves @ line @ line.T
    swing = cents - cents @ line @ line.T
    overlaps = waves @ swing
    sizes = np.linalg.solve(waves @ waves.transpose(0, 2, 1), overlaps[..., None])[..., 0]
    explained = (sizes * overlaps).sum(axis=1)
    best = int(explained.argmax())
    fit = Vibrato(float(np.hypot(*sizes[best])), float(_RATES_HZ[best]))
    is_regular = explained[best] > _REGULAR * (swing @ swing) and 0 < best < len(_RATES_HZ) - 1
    is_long_enough = fit.rate_hz * time_s[-1] >= _FEWEST_CYCLES
    return fit if is_regular and is_long_enough and fit.depth_cents >= _SHALLOWEST_CENTS else None
