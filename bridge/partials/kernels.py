"""The inner loops. A kernel stands in one file with all it calls, or numba's cache goes stale."""

import math

import numpy as np
from numpy.typing import NDArray

from ...engine.kernel import kernel
from .masking import Doubles

OVERSAMPLING = 4  # Points of a spectrum to each line of the frame's own DFT.
REACH_LINES = 48  # Further from a sinusoid, its Hann spectrum is 110 dB down.
SHAPE_STEPS = 64  # Entries of the window's spectrum to each point.


@kernel
def pursue(
    spectrum: NDArray[np.complex128],
    threshold: Doubles,
    shape: Doubles,
    lowest: int,
    found: Doubles,
) -> int:
    """Take sinusoids out of `spectrum`, the one furthest above `threshold` first (eq. 10 to 16).

    Each fills a row of `found` with its place in points, its amplitude, its phase, and its power
    over the threshold. Returns how many there were when none was audible, or `found` was full.
    """
    size, reach = len(spectrum), REACH_LINES * OVERSAMPLING
    powers, ratios = np.empty(size), np.zeros(size)
    start, stop = 0, size
    for count in range(len(found)):
        for point in range(start, stop):
            powers[point] = spectrum[point].real ** 2 + spectrum[point].imag ** 2
        # Only a peak is a sinusoid: under a sloping threshold, its flank would score higher.
        for point in range(max(start - 1, lowest), min(stop + 1, size - OVERSAMPLING)):
            is_peak = powers[point - 1] < powers[point] >= powers[point + 1]
            ratios[point] = powers[point] / threshold[point] if is_peak else 0.0
        best, best_ratio = 0, 1.0
        for point in range(size):
            if ratios[point] > best_ratio:
                best, best_ratio = point, ratios[point]
        if not best:
            return count

        before, at, after = spectrum[best - 1], spectrum[best], spectrum[best + 1]
        bend = abs(before) + abs(after) - 2 * abs(at)
        step = 0.5 * (abs(before) - abs(after)) / bend if bend < 0 else 0.0
        value = at + 0.5 * step * (after - before + step * (before + after - 2 * at))
        place = best + step
        found[count, 0], found[count, 1] = place, abs(value)
        found[count, 2], found[count, 3] = math.atan2(value.imag, value.real), best_ratio

        # A real sinusoid has mirror images, below 0 Hz and above half the sample rate.
        start, stop = max(best - reach, 0), min(best + reach, size)
        for image in range(3):
            centre = (place, -place, 2.0 * (size - 1) - place)[image]
            weight = value.conjugate() if image else value
            for point in range(max(int(centre) - reach + 1, start), min(int(centre) + reach, stop)):
                away = abs(point - centre) * SHAPE_STEPS
                index = int(away)
                between = shape[index] + (away - index) * (shape[index + 1] - shape[index])
                spectrum[point] -= weight * between
    return len(found)


@kernel
def add_sinusoids(radians: Doubles, amplitudes: Doubles, phases: Doubles, out: Doubles) -> None:
    """Equation 12, with `radians` to a sample, and the phases at the middle of `out`."""
    count = len(radians)
    now, before, turn = np.empty(count), np.empty(count), np.empty(count)
    for each in range(count):
        phase = phases[each] - radians[each] * (len(out) // 2)
        now[each] = amplitudes[each] * math.cos(phase)
        before[each] = amplitudes[each] * math.cos(phase - radians[each])
        turn[each] = 2 * math.cos(radians[each])
    for sample in range(len(out)):
        total = 0.0
        for each in range(count):
            value = now[each]
            total += value
            now[each] = turn[each] * value - before[each]
            before[each] = value
        out[sample] += total
