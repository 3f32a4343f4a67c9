"""The few periods worth a closer look in this frame."""

import math
from typing import Annotated

from ..dsp.novelty import Novelty
from ..dsp.peaks import next_peak
from ..kernel import f32, parabola_peak, stage
from ..structs import Doubles, Floats, Struct
from ..timebase import RATE_HZ
from .autocorrelation import MIN_LAG, Correlator, quick
from .cancellation import Canceller
from .yin import Yin

MOST = 10
_FROM_QUICK, _FROM_RESIDUAL = 4, 2
_LOWEST_PEAK = 0.15
_NEARLY = 0.9  # A peak must be nearly as high as the best at a shorter lag, or it is a multiple.
_BETWEEN_SAMPLES = 3.0  # Over the lag: about the most that a peak gains by interpolation.
_PER_OCTAVE = 0.05  # The head start of the shorter of two lags.
_SURE = 0.97  # Above this clarity the quick autocorrelation needs no help from YIN.
_CLEAR = 0.6  # A peak outside the range must be this high.
_FRESH = 0.2  # The share of the spectrum that must be new for its peak to be a candidate.
_SAME = 0.02  # Lags a third of a semitone apart are one candidate.


class Candidates(Struct):
    shortest: int  # The lag of the highest note in range,
    longest: int  # and of the lowest.
    count: int
    lags: Annotated[Doubles, MOST]
    clarity: float  # The height of the quick autocorrelation's best peak,
    clearest_lag: float  # and where it is.
    peak_lags: Annotated[Doubles, _FROM_QUICK]
    peak_merits: Annotated[Doubles, _FROM_QUICK]


@stage
def _add(candidates: Candidates, lag: float) -> None:
    for index in range(candidates.count):
        if abs(candidates.lags[index] - lag) < _SAME * lag:
            return
    candidates.lags[candidates.count] = lag
    candidates.count += 1


@stage
def _add_peaks(candidates: Candidates, row: Floats, lags: int, most: int) -> tuple[float, float]:
    """Add the best peaks of a correlation. Returns the height and the lag of the highest."""
    best_lags, merits = candidates.peak_lags, candidates.peak_merits
    found, highest, highest_lag = 0, 0.0, float(candidates.shortest)
    lag, lowest = candidates.shortest - 1, f32(_LOWEST_PEAK)
    while True:
        lag = next_peak(row, lag + 1, lags - 2, lowest)
        if lag == lags - 2:
            break
        before, at, after = row[lag - 1], row[lag], row[lag + 1]
        step = parabola_peak(before, at, after)
        height = min(1.0, at + 0.25 * (after - before) * step)
        if height < _NEARLY * highest:
            continue
        if height > highest:
            highest, highest_lag = height, lag + step
            lowest = f32(max(_LOWEST_PEAK, _NEARLY * highest - _BETWEEN_SAMPLES / lag))
        merit = height - _PER_OCTAVE * math.log2(lag)
        place = found
        while place > 0 and merits[place - 1] < merit:
            if place < most:
                best_lags[place], merits[place] = best_lags[place - 1], merits[place - 1]
            place -= 1
        if place < most:
            best_lags[place], merits[place] = lag + step, merit
            found = min(found + 1, most)
    for index in range(found):
        _add(candidates, best_lags[index])
    return highest, highest_lag


@stage
def _best_peak(row: Floats, first: int, last: int, lowest: float) -> float:
    """The lag of the first peak that is over `lowest` and that no later one beats, or 0."""
    best_lag, lag = 0.0, next_peak(row, first, last, f32(_CLEAR))
    while lag < last:
        step = parabola_peak(row[lag - 1], row[lag], row[lag + 1])
        height = row[lag] + 0.25 * (row[lag + 1] - row[lag - 1]) * step
        if height > lowest:
            best_lag, lowest = lag + step, height + _PER_OCTAVE
        lag = next_peak(row, lag + 1, last, f32(_CLEAR))
    return best_lag


@stage
def _add_outside(candidates: Candidates, correlator: Correlator) -> None:
    """A note out of range has to be heard, or it is taken for another octave that is in range."""
    row, clarity = quick(correlator, 0), candidates.clarity
    lag = _best_peak(row, candidates.longest - 2, correlator.lags - 2, clarity + _PER_OCTAVE)
    lag = lag or _best_peak(row, MIN_LAG, candidates.shortest, _NEARLY * clarity)
    if lag:
        _add(candidates, lag)


@stage
def propose(
    candidates: Candidates, correlator: Correlator, yin: Yin, canceller: Canceller, novelty: Novelty
) -> None:
    candidates.count = 0
    lags = candidates.longest
    candidates.clarity, candidates.clearest_lag = _add_peaks(
        candidates, quick(correlator, 0), lags, _FROM_QUICK
    )
    if candidates.clarity < _SURE:
        _add(candidates, yin.lag)
        _add(candidates, yin.deepest_lag)
    _add_peaks(candidates, quick(canceller.correlator, 0), lags, _FROM_RESIDUAL)
    _add_outside(candidates, correlator)
    is_in_range = candidates.shortest * novelty.hz <= RATE_HZ < (lags - 2) * novelty.hz
    if is_in_range and novelty.share > _FRESH and candidates.clarity < _SURE:
        _add(candidates, RATE_HZ / novelty.hz)
