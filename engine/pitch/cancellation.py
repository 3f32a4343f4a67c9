"""Cancels the last note. In a hall its echo is louder than the start of the next one."""

import numpy as np

from ..kernel import Record, decibels, f32, record, stage
from ..timebase import HOP
from .autocorrelation import CORRELATOR, correlate

_DELAY_FRAMES = 5  # The period to cancel is YIN's of this long ago, before a new note sways it.
_WINDOW = 2 * HOP

ECHO = record(
    correlator=CORRELATOR,  # Of what is left.
    lags=(np.float64, _DELAY_FRAMES),
    confidences=(np.float64, _DELAY_FRAMES),
    lag=np.float64,  # The period that is being cancelled.
    left_db=np.float64,  # What is left, against the whole: it jumps when the note changes.
    hop=(f32, HOP),
)


@stage
def cancel_echo(echo: Record, history: Record, yin: Record) -> None:
    slot = echo.correlator.frames % _DELAY_FRAMES
    echo.lag, strength = max(echo.lags[slot], 2.0), echo.confidences[slot]
    echo.lags[slot], echo.confidences[slot] = yin.lag, yin.confidence

    whole = int(echo.lag + 0.5)
    step = echo.lag - whole
    # The weights of a parabola through the three samples nearest to one period ago.
    newer, older = f32(strength * step * (step - 1) / 2), f32(strength * step * (step + 1) / 2)
    middle = f32(strength * (1 - step * step))
    samples, past = history.samples, history.samples[whole - 1 :]
    for age in range(HOP):
        expected = newer * past[age] + middle * past[age + 1] + older * past[age + 2]
        echo.hop[HOP - 1 - age] = samples[age] - expected
    correlate(echo.correlator, echo.hop)
    left = echo.correlator.history.energy[_WINDOW]
    echo.left_db = decibels(left) - decibels(history.energy[_WINDOW])
