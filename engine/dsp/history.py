"""The last tenth of a second of sound, newest sample first, so that an index is an age."""

import math
from typing import Annotated

from ..kernel import f32, stage
from ..simd import LANES, broadcast, load, store
from ..structs import Floats, Struct
from ..timebase import HOP, RATE_HZ

LENGTH = 24 * HOP  # The longest window and the longest lag, end to end.
_FLUSH = 1e-9  # Smaller values would decay into denormals, on which some processors crawl.


class History(Struct):
    samples: Annotated[Floats, LENGTH]
    energy: Annotated[Floats, LENGTH]  # energy[n] is that of the newest n samples.


class HighPass(Struct):
    gain: float
    a1: float
    a2: float
    z1: float
    z2: float


def configure_high_pass(high_pass: HighPass, cutoff_hz: float, gain_db: float) -> None:
    """Make it a second-order Butterworth, which also applies the input gain."""
    k = math.tan(math.pi * cutoff_hz / RATE_HZ)
    scale = 1 / (1 + math.sqrt(2) * k + k * k)
    high_pass.gain = scale * 10 ** (gain_db / 20)
    high_pass.a1 = 2 * (k * k - 1) * scale
    high_pass.a2 = (1 - math.sqrt(2) * k + k * k) * scale


@stage
def remove_rumble(high_pass: HighPass, hop: Floats) -> None:
    z1, z2 = high_pass.z1, high_pass.z2
    for index in range(HOP):
        scaled = high_pass.gain * hop[index]
        result = scaled + z1
        z1 = z2 - 2 * scaled - high_pass.a1 * result
        z2 = scaled - high_pass.a2 * result
        hop[index] = result if abs(result) > _FLUSH else 0.0
    high_pass.z1, high_pass.z2 = (z1, z2) if abs(z1) + abs(z2) > _FLUSH**2 else (0.0, 0.0)


@stage
def push_hop(history: History, hop: Floats) -> None:
    """Add a hop, given oldest sample first."""
    samples, energy = history.samples, history.energy
    added = f32(0)
    for index in range(HOP):
        added += hop[index] * hop[index]
    for age in range(LENGTH - HOP - LANES, -1, -LANES):
        store(samples, age + HOP, load(samples, age))
        store(energy, age + HOP, load(energy, age) + broadcast(added))
    total = f32(0)
    for age in range(HOP):
        samples[age] = hop[HOP - 1 - age]
        energy[age] = total
        total += samples[age] * samples[age]


@stage
def soften(history: History, hop: Floats) -> None:
    """Write the newest hop with its treble turned down, which widens the correlation's peaks."""
    samples = history.samples
    for age in range(HOP):
        hop[HOP - 1 - age] = 0.25 * (samples[age] + 2 * samples[age + 1] + samples[age + 2])
