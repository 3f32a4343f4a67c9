"""Normalised autocorrelation in which each lag has its own window, ending at the newest sample.

A window is about as long as its lag. So a note shows after two of its own periods, however low
the preset's range goes.
"""

from typing import Annotated

import numpy as np

from ..dsp.history import LENGTH, History, push_hop
from ..kernel import clamp, dot, f32, parabola_peak, read_between, stage
from ..simd import LANES, broadcast, larger, load, store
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
def _add_products(correlator: Correlator, age: int, first: int, last: int, row: Floats) -> None:
    """To row[first:last], and a few beyond. The newest hop's replace what was there."""
    part = products(correlator, age)
    for lag in range(first, last, LANES):
        store(row, lag, load(part, lag) + load(row, lag) if age else load(part, lag))


@stage
def _normalise(history: History, hops: int, first: int, last: int, row: Floats) -> None:
    """Scale the sums over the newest `hops` by both energies."""
    result, energy = row[first:last], history.energy
    recent, near, far = energy[hops * HOP], energy[first:], energy[first + hops * HOP :]
    for index in range(len(result)):
        # The margin covers the subtraction's rounding, just after a silence.
        earlier = far[index] * f32(1.000002) - near[index]
        result[index] /= np.sqrt(recent * earlier + f32(1e-24))


@stage
def correlate_steadily(correlator: Correlator, lags: int, row: Floats) -> None:
    """Fill row[:lags] with the correlation over the steady window."""
    for age in range(LONG_HOPS):
        _add_products(correlator, age, 0, lags, row)
    _normalise(correlator.history, LONG_HOPS, 0, lags, row)


@stage
def _sum_products(samples: Floats, lag: int, sums: Floats) -> None:
    """Of the newest hop, at a hop's worth of lags. Each load serves up to four of the sums."""
    past = samples[lag:]
    a = b = c = d = broadcast(f32(0))
    for age in range(LANES):
        x0, x1 = broadcast(samples[age]), broadcast(samples[age + LANES])
        x2, x3 = broadcast(samples[age + 2 * LANES]), broadcast(samples[age + 3 * LANES])
        y0, y1 = load(past, age), load(past, age + LANES)
        y2, y3 = load(past, age + 2 * LANES), load(past, age + 3 * LANES)
        y4, y5 = load(past, age + 4 * LANES), load(past, age + 5 * LANES)
        y6 = load(past, age + 6 * LANES)
        a += x0 * y0 + x1 * y1 + x2 * y2 + x3 * y3
        b += x0 * y1 + x1 * y2 + x2 * y3 + x3 * y4
        c += x0 * y2 + x1 * y3 + x2 * y4 + x3 * y5
        d += x0 * y3 + x1 * y4 + x2 * y5 + x3 * y6
    store(sums, lag, a)
    store(sums, lag + LANES, b)
    store(sums, lag + 2 * LANES, c)
    store(sums, lag + 3 * LANES, d)


@stage
def correlate(correlator: Correlator, hop: Floats) -> None:
    push_hop(correlator.history, hop)
    correlator.frames += 1
    for lag in range(0, correlator.lags, HOP):
        _sum_products(correlator.history.samples, lag, products(correlator, 0))
    row = quick(correlator, 0)
    for hops in range(1, len(_FIRST_LAG)):
        first, last = _FIRST_LAG[hops - 1], min(_FIRST_LAG[hops], correlator.lags)
        if first < last:
            _add_products(correlator, hops - 1, first, correlator.lags, row)
            _normalise(correlator.history, hops, first, last, row)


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
        peak = larger(peak, abs(samples[index]))
    level = f32(_CLIP_LEVEL * peak)
    for index in range(len(samples)):
        clipped[index] = samples[index] - min(max(samples[index], -level), level)
    before = at = after = energy = past_energy = f32(0)
    past = clipped[whole - 1 :]
    for index in range(window):
        before += clipped[index] * past[index]
        at += clipped[index] * past[index + 1]
        after += clipped[index] * past[index + 2]
        energy += clipped[index] * clipped[index]
        past_energy += past[index + 1] * past[index + 1]
    height = at + 0.25 * (after - before) * parabola_peak(before, at, after)
    return clamp(height / np.sqrt(energy * past_energy + 1e-24), -1.0, 1.0)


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
