"""What each signal stage has to say about one candidate period, scaled to about -1 to 1."""

import math
from typing import Annotated

from ..dsp.gate import Gate, from_mains, is_mains_pitch
from ..dsp.history import History
from ..dsp.novelty import Novelty, gained_at
from ..dsp.spectrum import BIN_HZ, BINS, DEPTH_DB, Spectrum, fine_db
from ..kernel import clamp, stage
from ..structs import Floats, Single, Vector
from ..timebase import HOP, RATE_HZ
from .autocorrelation import Correlator, centre_clipped, over_window, quick, value_at
from .cancellation import Canceller
from .candidates import Candidates
from .octave import time_and_frequency_score
from .yin import Yin

_RATIOS = (1 / 4, 1 / 3, 1 / 2, 2 / 3, 0.944, 1.059, 3 / 2, 2.0, 3.0)  # Of the lag.
_FEW_RATIOS = (1 / 2, 0.97, 1.0, 1.03, 2.0)
_FRAMES_AGO = (1, 2, 4, 8, 16, 30)
_HARMONICS = (1.0, 2.0, 3.0, 4.0, 5.0, 1 / 3, 1 / 2, 2 / 3, 3 / 2, 5 / 2)
_RISING = 4  # How many harmonics have their growth measured.
_TEETH = 8  # And how many the comb has.


class PitchFeatures(Vector):
    clarity: Single
    behind_best: Single
    best_is_at: Single
    newest_hop: Single
    middle_window: Single
    growth: Single
    ratios: Annotated[Floats, len(_RATIOS)]
    before: Annotated[Floats, len(_FRAMES_AGO)]
    centre_clipped: Single
    octave_check: Single
    harmonics: Annotated[Floats, len(_HARMONICS)]
    quick_rise: Annotated[Floats, _RISING]
    slow_rise: Annotated[Floats, _RISING]
    yin: Single
    yin_confidence: Single
    yin_ratios: Annotated[Floats, len(_FEW_RATIOS)]
    residual_ratios: Annotated[Floats, len(_FEW_RATIOS)]
    residual_before: Annotated[Floats, 2]
    residual_level: Single
    cancelled_interval: Annotated[Floats, 3]
    height: Single
    room_below: Single
    room_above: Single
    crossings: Single
    mains: Single
    on_mains: Single
    outside: Annotated[Floats, 2]
    novelty: Single
    new_harmonics: Annotated[Floats, 5]
    is_newest: Single
    comb: Annotated[Floats, 4]


@stage
def _spread(correlation: float) -> float:
    """Stretch the top of the scale, where .99 and .9 mean quite different things."""
    return 1 - math.sqrt(clamp(1 - correlation, 0.0, 2.0))


@stage
def _level_at(levels_db: Floats, hz: float, lowest_db: float) -> float:
    index = int(hz / BIN_HZ)
    if index >= BINS - 1:
        return lowest_db
    level_db = levels_db[index] + (levels_db[index + 1] - levels_db[index]) * (hz / BIN_HZ - index)
    return max(float(level_db), lowest_db)


@stage
def from_autocorrelation(
    features: PitchFeatures, correlator: Correlator, candidates: Candidates, lag: float
) -> float:
    """Returns the candidate's clarity."""
    history = correlator.history
    row, lags, whole = quick(correlator, 0), correlator.lags, int(lag + 0.5)
    clarity = value_at(row, lags, lag)
    features.clarity = _spread(clarity)
    features.behind_best = _spread(candidates.clarity) - features.clarity
    features.best_is_at = clamp(math.log2(candidates.clearest_lag / lag), -2.0, 2.0) / 2
    features.newest_hop = _spread(over_window(history, whole, max(HOP // 2, whole // 3)))
    features.middle_window = _spread(over_window(history, whole, 5 * HOP))
    span = whole * (1 + HOP // whole)
    recent, both = history.energy[span], history.energy[2 * span]
    features.growth = 2 * (2 * recent - both) / (both + 1e-12)
    for index in range(len(_RATIOS)):
        features.ratios[index] = _spread(value_at(row, lags, lag * _RATIOS[index]))
    for index in range(len(_FRAMES_AGO)):
        features.before[index] = _spread(value_at(quick(correlator, _FRAMES_AGO[index]), lags, lag))
    return clarity


@stage
def from_clipping(features: PitchFeatures, history: History, scratch: Floats, lag: float) -> None:
    features.centre_clipped = _spread(centre_clipped(history, lag, scratch))


@stage
def from_octave_check(
    features: PitchFeatures, clipped_spectrum: Floats, hz: float, clarity: float
) -> None:
    features.octave_check = 2 * time_and_frequency_score(clipped_spectrum, hz, clarity) - 1


@stage
def from_spectrum(features: PitchFeatures, spectrum: Spectrum, hz: float) -> None:
    lowest_db = spectrum.strongest_db - DEPTH_DB
    now, lately, earlier = fine_db(spectrum, 0), fine_db(spectrum, 3), fine_db(spectrum, 12)
    for index in range(len(_HARMONICS)):
        at_hz = hz * _HARMONICS[index]
        level_db = _level_at(now, at_hz, lowest_db)
        features.harmonics[index] = 1 + (level_db - spectrum.strongest_db) / 30
        if index < _RISING:
            features.quick_rise[index] = max(
                -2.0, (level_db - _level_at(lately, at_hz, lowest_db)) / 15
            )
            features.slow_rise[index] = max(
                -2.0, (level_db - _level_at(earlier, at_hz, lowest_db)) / 25
            )


@stage
def from_comb(features: PitchFeatures, spectrum: Spectrum, hz: float) -> None:
    """Do the harmonics stand out, and does anything between them? Faint ones count as well."""
    lowest_db, now = spectrum.strongest_db - DEPTH_DB, fine_db(spectrum, 0)
    odd_db = even_db = between_db = tallest_db = 0.0
    below_db = _level_at(now, hz / 2, lowest_db)
    for number in range(1, _TEETH + 1):
        level_db = _level_at(now, number * hz, lowest_db)
        above_db = _level_at(now, (number + 0.5) * hz, lowest_db)
        height_db = level_db - (below_db + above_db) / 2
        odd_db += height_db * (number % 2)
        even_db += height_db * (1 - number % 2)
        beside_db = _level_at(now, (number + 0.25) * hz, lowest_db)
        beside_db += _level_at(now, (number + 0.75) * hz, lowest_db)
        between_db += above_db - beside_db / 2
        tallest_db = max(tallest_db, above_db - beside_db / 2)
        below_db = above_db
    features.comb[0], features.comb[1] = odd_db / 40, even_db / 40
    features.comb[2], features.comb[3] = between_db / 40, tallest_db / 8


@stage
def from_yin_and_residual(
    features: PitchFeatures, yin: Yin, canceller: Canceller, lag: float
) -> None:
    lags, left = canceller.correlator.lags, quick(canceller.correlator, 0)
    features.yin = _spread(1 - min(2.0, value_at(yin.difference, lags, min(lag, lags - 2.01))))
    features.yin_confidence = _spread(yin.confidence)
    for index in range(len(_FEW_RATIOS)):
        features.yin_ratios[index] = _spread(value_at(yin.steady, lags, lag * _FEW_RATIOS[index]))
        features.residual_ratios[index] = _spread(value_at(left, lags, lag * _FEW_RATIOS[index]))
    features.residual_before[0] = _spread(value_at(quick(canceller.correlator, 1), lags, lag))
    features.residual_before[1] = _spread(value_at(quick(canceller.correlator, 3), lags, lag))
    features.residual_level = 1 + clamp(canceller.residual_db, -40.0, 10.0) / 20
    # Is it the old note, or near a harmonic or a subharmonic of it?
    ratio = max(lag / canceller.lag, canceller.lag / lag)
    features.cancelled_interval[0] = min(1.0, (ratio - 1) * 10)
    features.cancelled_interval[1] = min(1.0, abs(ratio - int(ratio + 0.5)) * 6)
    features.cancelled_interval[2] = (1 - 1 / ratio) * (1 if lag < canceller.lag else -1)


@stage
def from_novelty(features: PitchFeatures, novelty: Novelty, hz: float) -> None:
    odd = even = between = 0.0
    for pair in range(3):
        odd += gained_at(novelty, (2 * pair + 1) * hz)
        even += gained_at(novelty, (2 * pair + 2) * hz)
        between += gained_at(novelty, (pair + 0.5) * hz)
    weight = math.sqrt(novelty.share)
    features.novelty = 3 * weight - 1.5
    features.new_harmonics[0] = 2 * weight * gained_at(novelty, hz) / novelty.tallest
    features.new_harmonics[1] = 4 * weight * math.sqrt(odd / novelty.total)
    features.new_harmonics[2] = 4 * weight * math.sqrt(even / novelty.total)
    features.new_harmonics[3] = 4 * weight * math.sqrt(between / novelty.total)
    thirds = gained_at(novelty, hz / 3) + gained_at(novelty, 2 * hz / 3)
    features.new_harmonics[4] = 4 * weight * math.sqrt(thirds / novelty.total)
    features.is_newest = 2 * weight * max(0.0, 1 - 20 * abs(novelty.hz / hz - 1))


@stage
def from_range_and_gate(
    features: PitchFeatures, candidates: Candidates, gate: Gate, lag: float
) -> None:
    hz = RATE_HZ / lag
    features.height = math.log2(hz / 300) / 2
    below, above = math.log2(candidates.longest / lag), math.log2(lag / candidates.shortest)
    features.room_below, features.room_above = (
        clamp(below, 0.0, 2.0) - 1,
        clamp(above, 0.0, 2.0) - 1,
    )
    features.outside[0], features.outside[1] = 1.0 if below < 0 else 0.0, 1.0 if above < 0 else 0.0
    features.on_mains = 2 * max(0.0, 1 - from_mains(hz) / 0.015)
    features.crossings = math.log2(gate.crossings_hz / (2 * hz) + 0.25) / 3
    features.mains = 1.0 if gate.near_floor and is_mains_pitch(hz) else 0.0
