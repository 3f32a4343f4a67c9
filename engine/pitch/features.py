"""What each signal stage has to say about one candidate period, scaled to about -1 to 1."""

import math

from ..dsp.gate import from_mains, is_mains_pitch
from ..dsp.novelty import gained_at
from ..dsp.spectrum import BIN_HZ, BINS, DEPTH_DB, fine_db
from ..kernel import Floats, Record, clamp, stage, vector
from ..timebase import HOP, RATE_HZ
from .autocorrelation import centre_clipped, over_window, quick, value_at
from .octave import time_and_frequency_score

_RATIOS = (1 / 4, 1 / 3, 1 / 2, 2 / 3, 0.944, 1.059, 3 / 2, 2.0, 3.0)  # Of the lag.
_FEW_RATIOS = (1 / 2, 0.97, 1.0, 1.03, 2.0)
_FRAMES_AGO = (1, 2, 4, 8, 16, 30)
_HARMONICS = (1.0, 2.0, 3.0, 4.0, 5.0, 1 / 3, 1 / 2, 2 / 3, 3 / 2, 5 / 2)
_RISING = 4  # How many harmonics have their growth measured.
_TEETH = 8  # And how many the comb has.

CUES = vector(
    clarity=1,
    behind_best=1,
    best_is_at=1,
    newest_hop=1,
    middle_window=1,
    growth=1,
    ratios=len(_RATIOS),
    before=len(_FRAMES_AGO),
    centre_clipped=1,
    octave_check=1,
    harmonics=len(_HARMONICS),
    quick_rise=_RISING,
    slow_rise=_RISING,
    yin=1,
    yin_confidence=1,
    yin_ratios=len(_FEW_RATIOS),
    echo_ratios=len(_FEW_RATIOS),
    echo_before=2,
    echo_left=1,
    echo_interval=3,
    height=1,
    room_below=1,
    room_above=1,
    crossings=1,
    mains=1,
    on_mains=1,
    outside=2,
    novelty=1,
    new_harmonics=5,
    is_newest=1,
    comb=4,
)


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
def _from_autocorrelation(cues: Record, ear: Record, lag: float) -> None:
    correlator, history = ear.correlator, ear.correlator.history
    row, lags, whole = quick(correlator, 0), correlator.lags, int(lag + 0.5)
    clarity = value_at(row, lags, lag)
    cues.clarity = _spread(clarity)
    cues.behind_best = _spread(ear.candidates.clarity) - cues.clarity
    cues.best_is_at = clamp(math.log2(ear.candidates.clearest_lag / lag), -2.0, 2.0) / 2
    cues.newest_hop = _spread(over_window(history, whole, max(HOP // 2, whole // 3)))
    cues.middle_window = _spread(over_window(history, whole, 5 * HOP))
    span = whole * (1 + HOP // whole)
    recent, both = history.energy[span], history.energy[2 * span]
    cues.growth = 2 * (2 * recent - both) / (both + 1e-12)
    for index in range(len(_RATIOS)):
        cues.ratios[index] = _spread(value_at(row, lags, lag * _RATIOS[index]))
    for index in range(len(_FRAMES_AGO)):
        cues.before[index] = _spread(value_at(quick(correlator, _FRAMES_AGO[index]), lags, lag))
    cues.centre_clipped = _spread(centre_clipped(history, lag, ear.clipped_samples))
    cues.octave_check = (
        2 * time_and_frequency_score(ear.clipped_spectrum, RATE_HZ / lag, clarity) - 1
    )


@stage
def _from_spectrum(cues: Record, spectrum: Record, hz: float) -> None:
    lowest_db = spectrum.strongest_db - DEPTH_DB
    now, lately, earlier = fine_db(spectrum, 0), fine_db(spectrum, 3), fine_db(spectrum, 12)
    for index in range(len(_HARMONICS)):
        at_hz = hz * _HARMONICS[index]
        level_db = _level_at(now, at_hz, lowest_db)
        cues.harmonics[index] = 1 + (level_db - spectrum.strongest_db) / 30
        if index < _RISING:
            cues.quick_rise[index] = max(
                -2.0, (level_db - _level_at(lately, at_hz, lowest_db)) / 15
            )
            cues.slow_rise[index] = max(
                -2.0, (level_db - _level_at(earlier, at_hz, lowest_db)) / 25
            )


@stage
def _from_comb(cues: Record, spectrum: Record, hz: float) -> None:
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
    cues.comb[0], cues.comb[1] = odd_db / 40, even_db / 40
    cues.comb[2], cues.comb[3] = between_db / 40, tallest_db / 8


@stage
def _from_yin_and_echo(cues: Record, yin: Record, echo: Record, lag: float) -> None:
    lags, left = echo.correlator.lags, quick(echo.correlator, 0)
    cues.yin = _spread(1 - min(2.0, value_at(yin.difference, lags, min(lag, lags - 2.01))))
    cues.yin_confidence = _spread(yin.confidence)
    for index in range(len(_FEW_RATIOS)):
        cues.yin_ratios[index] = _spread(value_at(yin.steady, lags, lag * _FEW_RATIOS[index]))
        cues.echo_ratios[index] = _spread(value_at(left, lags, lag * _FEW_RATIOS[index]))
    cues.echo_before[0] = _spread(value_at(quick(echo.correlator, 1), lags, lag))
    cues.echo_before[1] = _spread(value_at(quick(echo.correlator, 3), lags, lag))
    cues.echo_left = 1 + clamp(echo.left_db, -40.0, 10.0) / 20
    # Is it the old note, or near a harmonic or a subharmonic of it?
    ratio = max(lag / echo.lag, echo.lag / lag)
    cues.echo_interval[0] = min(1.0, (ratio - 1) * 10)
    cues.echo_interval[1] = min(1.0, abs(ratio - int(ratio + 0.5)) * 6)
    cues.echo_interval[2] = (1 - 1 / ratio) * (1 if lag < echo.lag else -1)


@stage
def _from_novelty(cues: Record, novelty: Record, hz: float) -> None:
    odd = even = between = 0.0
    for pair in range(3):
        odd += gained_at(novelty, (2 * pair + 1) * hz)
        even += gained_at(novelty, (2 * pair + 2) * hz)
        between += gained_at(novelty, (pair + 0.5) * hz)
    weight = math.sqrt(novelty.share)
    cues.novelty = 3 * weight - 1.5
    cues.new_harmonics[0] = 2 * weight * gained_at(novelty, hz) / novelty.tallest
    cues.new_harmonics[1] = 4 * weight * math.sqrt(odd / novelty.total)
    cues.new_harmonics[2] = 4 * weight * math.sqrt(even / novelty.total)
    cues.new_harmonics[3] = 4 * weight * math.sqrt(between / novelty.total)
    thirds = gained_at(novelty, hz / 3) + gained_at(novelty, 2 * hz / 3)
    cues.new_harmonics[4] = 4 * weight * math.sqrt(thirds / novelty.total)
    cues.is_newest = 2 * weight * max(0.0, 1 - 20 * abs(novelty.hz / hz - 1))


@stage
def describe(cues: Record, ear: Record, lag: float) -> None:
    hz = RATE_HZ / lag
    _from_autocorrelation(cues, ear, lag)
    _from_spectrum(cues, ear.spectrum, hz)
    _from_comb(cues, ear.spectrum, hz)
    _from_yin_and_echo(cues, ear.yin, ear.echo, lag)
    cues.height = math.log2(hz / 300) / 2
    _from_novelty(cues, ear.novelty, hz)
    below, above = math.log2(ear.candidates.longest / lag), math.log2(lag / ear.candidates.shortest)
    cues.room_below, cues.room_above = clamp(below, 0.0, 2.0) - 1, clamp(above, 0.0, 2.0) - 1
    cues.outside[0], cues.outside[1] = 1.0 if below < 0 else 0.0, 1.0 if above < 0 else 0.0
    cues.on_mains = 2 * max(0.0, 1 - from_mains(hz) / 0.015)
    cues.crossings = math.log2(ear.gate.crossings_hz / (2 * hz) + 0.25) / 3
    cues.mains = 1.0 if ear.gate.near_floor and is_mains_pitch(hz) else 0.0
