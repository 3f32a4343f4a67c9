"""What is new in the spectrum: a fresh string or bar, apart from those that still ring."""

from typing import Annotated

import numpy as np

from ..kernel import f32, parabola_peak, stage
from ..simd import larger
from ..structs import Floats, Struct
from ..timebase import FRAME_S
from .spectrum import BIN_HZ, BINS, Spectrum

_MEMORY_S = 0.12
_LOWEST_BIN = 4  # Under this, a bin is too wide to name a note.
_NEARLY = 0.5  # The lowest peak with this share of the tallest is taken for the fundamental.


class Novelty(Struct):
    usual: Annotated[Floats, BINS]  # The magnitudes of the last moments.
    gained: Annotated[Floats, BINS]  # By how much the present ones exceed them.
    total: float
    tallest: float
    share: float  # Of all the magnitude.
    hz: float  # The lowest tall peak, or 0.


@stage
def update_novelty(novelty: Novelty, spectrum: Spectrum) -> None:
    usual, gained, power = novelty.usual, novelty.gained, spectrum.power
    whole = total = tallest = f32(1e-9)
    for index in range(BINS):
        magnitude = np.sqrt(power[index])
        gained[index] = max(magnitude - usual[index], f32(0))
        usual[index] += f32(FRAME_S / _MEMORY_S) * (magnitude - usual[index])
        whole += magnitude
        total += gained[index]
        tallest = larger(tallest, gained[index])
    novelty.total, novelty.tallest, novelty.share, novelty.hz = total, tallest, total / whole, 0.0
    for index in range(_LOWEST_BIN, BINS - 1):
        before, at, after = power[index - 1], power[index], power[index + 1]
        if gained[index] > _NEARLY * tallest and before < at >= after:
            step = parabola_peak(np.log(before), np.log(at), np.log(after))
            novelty.hz = BIN_HZ * (index + step)
            break


@stage
def gained_at(novelty: Novelty, hz: float) -> float:
    index = int(hz / BIN_HZ)
    if index >= BINS - 1:
        return 0.0
    below, above = novelty.gained[index], novelty.gained[index + 1]
    return float(below + (above - below) * (hz / BIN_HZ - index))
