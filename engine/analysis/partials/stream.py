"""A sound of any length through the pursuit, a frame at a time."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...structs import Doubles
from .kernels import ComplexSpectrum
from .pursuit import Partials, Pursuit


class PartialsFrame(NamedTuple):
    time_s: float  # Of its middle.
    spectrum: ComplexSpectrum
    threshold: Doubles
    partials: Partials
    # The sound from the last frame's middle to this one's, which no later frame adds to.
    original: Doubles
    resynthesis: Doubles


def take_apart(
    blocks: Iterable[NDArray[np.floating]], pursuit: Pursuit, most: int
) -> Iterator[PartialsFrame]:
    """The frames' `original` parts, end to end, are the samples of the blocks."""
    hop = pursuit.hop
    fading = np.zeros(hop)
    for index, (samples, completed) in enumerate(overlapping(blocks, hop)):
        spectrum = pursuit.spectrum(samples)
        threshold = pursuit.threshold(spectrum)
        partials = pursuit.partials(spectrum, threshold, most)
        sound = pursuit.sound(partials)
        resynthesis, fading = (fading + sound[:hop])[:completed], sound[hop:]
        time_s = index * hop / pursuit.rate_hz
        yield PartialsFrame(time_s, spectrum, threshold, partials, samples[:completed], resynthesis)


def overlapping(blocks: Iterable[NDArray[np.floating]], hop: int) -> Iterator[tuple[Doubles, int]]:
    """Frames of two hops, centred on 0, `hop` and so on, with silence beyond the sound's ends.

    With each comes the number of samples in its first half that belong to the sound.
    """
    held, completed = np.zeros(hop), 0
    for block in blocks:
        held = np.concatenate([held, block])
        while len(held) >= 2 * hop:
            yield held[: 2 * hop], completed
            held, completed = held[hop:], hop
    while len(held):
        yield np.pad(held, (0, 2 * hop - len(held))), min(completed, len(held))
        held, completed = held[hop:], hop
