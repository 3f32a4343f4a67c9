"""YIN (de Cheveigné and Kawahara, 2002) over the steady window: slow, but sure in noise."""

from typing import Annotated

from ..kernel import clamp, f32, parabola_peak, stage
from ..simd import larger
from ..structs import Floats, Struct
from .autocorrelation import LAGS, Correlator, correlate_steadily

_THRESHOLD = 0.1  # How much shallower than the deepest dip an earlier one may be, and still win.


class Yin(Struct):
    steady: Annotated[Floats, LAGS]  # The correlation over the steady window.
    # The cumulative-mean-normalised difference: 0 at a perfect period.
    difference: Annotated[Floats, LAGS]
    lag: float
    deepest_lag: float
    confidence: float


@stage
def _dip_near(difference: Floats, lag: int) -> float:
    return lag + parabola_peak(difference[lag - 1], difference[lag], difference[lag + 1])


@stage
def update_yin(yin: Yin, correlator: Correlator, shortest: int, lags: int) -> None:
    steady, difference = yin.steady, yin.difference
    correlate_steadily(correlator, lags, steady)
    # With both halves scaled to equal energy, the squared difference is one minus the correlation.
    total = f32(1e-9)
    for lag in range(lags):
        total += f32(1) - steady[lag]
        difference[lag] = total
    for lag in range(lags):
        difference[lag] = (f32(1) - steady[lag]) * f32(lag) / difference[lag]
    difference[0] = 1
    searched = difference[shortest : lags - 2]
    depth = searched[0]
    for index in range(len(searched)):
        depth = -larger(-depth, -searched[index])
    deepest = shortest
    for index in range(len(searched)):
        if searched[index] <= depth:
            deepest += index
            break
    first = shortest
    while first < deepest:
        before, at, after = difference[first - 1], difference[first], difference[first + 1]
        if before > at <= after:
            bottom = at + 0.25 * (after - before) * parabola_peak(before, at, after)
            if bottom < 1.2 * depth + _THRESHOLD:
                break
        first += 1
    yin.lag = _dip_near(difference, first)
    yin.deepest_lag = _dip_near(difference, deepest)
    yin.confidence = clamp(1 - depth, 0.0, 1.0)
