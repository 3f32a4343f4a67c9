"""Normalised autocorrelation in which each lag has its own window, ending at the newest sample.

A window is about as long as its lag. So a note shows after two of its own periods, however low
the preset's range goes.
"""

from typing import Annotated

import numpy as np

from ..dsp.history import LENGTH, History, push_hop
from ..kernel import clamp, dot, f32, parabola_peak, read_between, stage
from ..structs import Floats, Struct
from ..timebase import HOP

MIN_LAG = 3
LAGS = 11 * HOP  # Reaches down to 23 Hz.
LONG_HOPS = 12  # The steady window, 48 ms.
KEPT_FRAMES = 32
_CLIP_LEVEL = 1 / 3  # Of the peak (Park and Hwang).
_FINE_LAG = 256  # Interpolation errs by 1/20 sample, which over half this many is under a cent.
_REFINABLE = 0.85  # Under this clarity another sound is mixed in, and would pull the peak.

# The lags from _FIRST_LAG[n] on have windows of more than n hops.
_FIRST_LAG = np.array([0, HOP // 2, *range(2 * HOP, LAGS + 1, HOP)])


class Correlator(Struct):
    history: History
    lags: int  # How many are in use.
    frames: int
    products: Annotated[Floats, (LONG_HOPS, LAGS)]  # Each hop's sum of products, at each lag.
    quick: Annotated[Floats, (KEPT_FRAMES, LAGS)]  # The result for this frame and those before.


@stage
def products(correlator: Correlator, hops_ago: int) -> Floats:
    return correlator.products[(correlator.frames - hops_ago) % LONG_HOPS]  # type: ignore[no-any-return]


@stage
def quick(correlator: Correlator, frames_ago: int) -> Floats:
    return correlator.quick[(correlator.frames - frames_ago) % KEPT_FRAMES]  # type: ignore[no-any-return]


@stage
def sum_window(correlator: Correlator, hops: int, first: int, last: int, row: Floats) -> None:
    """Fill row[first:last] with the correlation over the newest `hops`, scaled by both energies."""
    result = row[first:last]
    for index in range(len(result)):
        result[index] = 0
    for age in range(hops):
        part = products(correlator, age)[first:]
        for index in range(len(result)):
            result[index] += part[index]
    energy = correlator.history.energy
    recent, near, far = energy[hops * HOP], energy[first:], energy[first + hops * HOP :]
    for index in range(len(result)):
        # The margin covers the subtraction's rounding, just after a silence.
        earlier = far[index] * f32(1.000002) - near[index]
        result[index] /= np.sqrt(recent * earlier + f32(1e-24))


@stage
def correlate(correlator: Correlator, hop: Floats) -> None:
    push_hop(correlator.history, hop)
    correlator.frames += 1
    samples = correlator.history.samples
    newest = products(correlator, 0)[: correlator.lags]
    for lag in range(len(newest)):
        newest[lag] = 0
    for age in range(0, HOP, 8):
        x = samples[age:]
        x0, x1, x2, x3, x4, x5, x6, x7 = x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
        for lag in range(len(newest)):  # Eight samples a pass: a quarter of the time of one.
            newest[lag] += (x0 * x[lag] + x1 * x[lag + 1] + x2 * x[lag + 2] + x3 * x[lag + 3]) + (
                x4 * x[lag + 4] + x5 * x[lag + 5] + x6 * x[lag + 6] + x7 * x[lag + 7]
            )
    row = quick(correlator, 0)
    for hops in range(1, len(_FIRST_LAG)):
        first, last = _FIRST_LAG[hops - 1], min(_FIRST_LAG[hops], correlator.lags)
        if first < last:
            sum_window(correlator, hops, first, last, row)


@stage
def value_at(row: Floats, lags: int, lag: float) -> float:
    """The correlation at a fractional lag, or 0 outside the range."""
    return read_between(row, lag) if 1 <= lag < lags - 2 else 0.0


@stage
def over_window(history: History, lag: int, window: int) -> float:
    """The correlation at one whole lag, over any window."""
    samples, energy = history.samples, history.energy
    earlier = max(0.0, energy[lag + window] - energy[lag])
    scale = np.sqrt(energy[window] * (earlier + 1e-6 * energy[lag]) + 1e-24)
    return float(dot(samples, samples[lag:], window) / scale)


@stage
def centre_clipped(history: History, lag: float, clipped: Floats) -> float:
    """The correlation at `lag` once all but the waveform's tall peaks is cut away.

    Formants ring between those peaks and make false maxima, which the clipping removes.
    """
    whole = int(lag + 0.5)
    window = max(whole, HOP + HOP // 2)
    samples = history.samples[: window + whole + 1]
    peak = f32(0)
    for index in range(len(samples)):
        peak = abs(samples[index]) if abs(samples[index]) > peak else peak
    level = f32(_CLIP_LEVEL * peak)
    for index in range(len(samples)):
        clipped[index] = samples[index] - min(max(samples[index], -level), level)
    before = dot(clipped, clipped[whole - 1 :], window)
    at = dot(clipped, clipped[whole:], window)
    after = dot(clipped, clipped[whole + 1 :], window)
    height = at + 0.25 * (after - before) * parabola_peak(before, at, after)
    energies = dot(clipped, clipped, window) * dot(clipped[whole:], clipped[whole:], window)
    return clamp(height / np.sqrt(energies + 1e-24), -1.0, 1.0)


@stage
def refine(history: History, lag: float) -> float:
    """Sharpen a period by finding its peak again at twice the lag, and so on while that holds."""
    periods = 1
    while periods == 1 or periods * lag < _FINE_LAG:
        whole = int(periods * lag + 0.5)
        if whole < MIN_LAG:  # A low rumble has no peak here, and would shrink the lag to nothing.
            break
        window = min(max(int(lag), 2 * HOP), LENGTH - whole - 2)
        before = over_window(history, whole - 1, window)
        at = over_window(history, whole, window)
        after = over_window(history, whole + 1, window)
        step = parabola_peak(before, at, after)
        is_peak = before + after < 2 * at
        if not is_peak or at + 0.25 * (after - before) * step < _REFINABLE:
            break
        lag = (whole + step) / periods
        periods *= 2
    return lag
