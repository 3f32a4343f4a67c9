"""Cancels the last note. In a hall its echo is louder than the start of the next one."""

from typing import Annotated

from ..dsp.history import History
from ..kernel import decibels, f32, stage
from ..structs import Doubles, Floats, Struct
from ..timebase import HOP
from .autocorrelation import Correlator, correlate
from .yin import Yin

_DELAY_FRAMES = 5  # The period to cancel is YIN's of this long ago, before a new note sways it.
_WINDOW = 2 * HOP


class Canceller(Struct):
    correlator: Correlator  # Of what is left.
    lags: Annotated[Doubles, _DELAY_FRAMES]
    confidences: Annotated[Doubles, _DELAY_FRAMES]
    lag: float  # The period that is being cancelled.
    residual_db: float  # What is left, against the whole: it jumps when the note changes.
    hop: Annotated[Floats, HOP]


@stage
def cancel_last_note(canceller: Canceller, history: History, yin: Yin) -> None:
    slot = canceller.correlator.frames % _DELAY_FRAMES
    canceller.lag, strength = max(canceller.lags[slot], 2.0), canceller.confidences[slot]
    canceller.lags[slot], canceller.confidences[slot] = yin.lag, yin.confidence

    whole = int(canceller.lag + 0.5)
    step = canceller.lag - whole
    # The weights of a parabola through the three samples nearest to one period ago.
    newer, older = f32(strength * step * (step - 1) / 2), f32(strength * step * (step + 1) / 2)
    middle = f32(strength * (1 - step * step))
    samples, past = history.samples, history.samples[whole - 1 :]
    for age in range(HOP):
        expected = newer * past[age] + middle * past[age + 1] + older * past[age + 2]
        canceller.hop[HOP - 1 - age] = samples[age] - expected
    correlate(canceller.correlator, canceller.hop)
    left = canceller.correlator.history.energy[_WINDOW]
    canceller.residual_db = decibels(left) - decibels(history.energy[_WINDOW])
