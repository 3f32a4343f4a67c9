"""Brings any input rate to the engine's own, one hop at a time, in a fraction of a millisecond.

A library's streaming resampler would not do: soxr's and libsamplerate's delay by milliseconds, and
none can be called from the compiled loop.
"""

import math
from typing import Annotated

import numpy as np

from ..kernel import f32, stage, strict_stage
from ..simd import LANES, broadcast, load, sum_lanes
from ..structs import Floats, Single, Struct
from ..timebase import HOP, MAX_INPUT_RATE_HZ, RATE_HZ

_PERIODS = 24  # The filter's length, in samples of the lower rate.
_CUTOFF = 0.43  # Of the lower rate.
_PHASES = 160  # Exact for 44.1 kHz, and within 1/160 of a sample for any other rate.
_LOUDEST = f32(16)  # Float input may pass full scale, but beyond this it is garbage.


class Resampler(Struct):
    rate_hz: int
    taken: int  # Input samples so far.
    hops: int  # Hops so far.
    first_sample: Single
    waiting: Annotated[Floats, (_PERIODS + HOP + 1) * MAX_INPUT_RATE_HZ // RATE_HZ + LANES]
    hop: Annotated[Floats, HOP]  # The newest output, oldest sample first.


def design_filter(rate_hz: int) -> Floats:
    """A minimum-phase low-pass, as one row of taps for each position between two samples."""
    stretch = max(1.0, rate_hz / RATE_HZ)
    taps = LANES * math.ceil(_PERIODS * stretch / LANES)  # The spare ones are 0.
    fine = 16  # The prototype's points per sample.
    time = np.arange(_PERIODS * fine + 1) / fine
    linear_phase = np.sinc(2 * _CUTOFF * (time - _PERIODS / 2)) * np.kaiser(len(time), 6.0)
    # Folding the cepstrum keeps the magnitudes and moves the energy to the front. scipy.signal
    # does this too, but importing it would add a third to the time that `run` takes to start.
    size = 1 << 14
    cepstrum = np.fft.irfft(np.log(np.abs(np.fft.rfft(linear_phase, size)) + 1e-5))
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    response = np.fft.irfft(np.exp(np.fft.rfft(cepstrum)))[: len(time)]
    ages = np.arange(taps)[::-1] + (np.arange(_PHASES)[:, None] + 0.5) / _PHASES
    table = np.interp(ages / stretch, time, response, right=0)
    return np.ascontiguousarray(table / table.sum(axis=1, keepdims=True), f32)


@stage
def samples_needed(hops: int, rate_hz: int) -> int:
    """How many input samples it takes to complete this many hops."""
    return (hops * HOP - 1) * rate_hz // RATE_HZ + 1 if hops else 0


@strict_stage
def _sane(sample: float) -> float:
    return min(max(sample, -_LOUDEST), _LOUDEST) if math.isfinite(sample) else f32(0)


@stage
def take(resampler: Resampler, table: Floats, samples: Floats) -> tuple[int, bool]:
    """Take samples up to the end of a hop. Returns how many, and whether `hop` is now new."""
    taps = table.shape[1]
    begin = samples_needed(resampler.hops, resampler.rate_hz)
    end = samples_needed(resampler.hops + 1, resampler.rate_hz)
    count = min(len(samples), end - resampler.taken)
    if resampler.taken == 0:
        # Without this, a DC offset would enter as a step and sound like an attack.
        resampler.first_sample = _sane(samples[0])
    waiting = resampler.waiting
    free = waiting[taps + resampler.taken - begin :]
    offset = resampler.first_sample
    for index in range(count):
        free[index] = _sane(samples[index]) - offset
    resampler.taken += count
    if resampler.taken < end:
        return count, False
    rate_hz = resampler.rate_hz
    # Positions in `waiting` count RATE_HZ to a sample.
    first = resampler.hops * HOP * rate_hz - (begin - 1) * RATE_HZ
    for index in range(HOP):
        # Never negative, which the compiler must be told, to divide quickly.
        position = max(0, first + index * rate_hz)
        weights, sums = table[position % RATE_HZ * _PHASES // RATE_HZ], broadcast(f32(0))
        for tap in range(taps // LANES):
            sums += load(weights, tap * LANES) * load(waiting, position // RATE_HZ + tap * LANES)
        resampler.hop[index] = sum_lanes(sums)
    kept = waiting[end - begin :]
    for index in range(taps):
        waiting[index] = kept[index]
    resampler.hops += 1
    return count, True
