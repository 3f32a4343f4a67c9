"""The inner loops. A kernel stands in one file with all it calls, or numba's cache goes stale."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...kernel import kernel, stage
from ...structs import Doubles

ComplexSpectrum: TypeAlias = NDArray[np.complex128]

OVERSAMPLING = 4  # Points of a spectrum to each line of the frame's own DFT.
HANN_WIDTH_LINES = 1.5  # The lines of a Hann spectrum add up to this many times the power.
REACH_LINES = 48  # Further from a sinusoid, its Hann spectrum is 110 dB down.
SHAPE_STEPS = 64  # Entries of the window's spectrum to each point.
_REACH = REACH_LINES * OVERSAMPLING
_LEAK_SHARE = 0.25  # A peak may be another's side lobe if that explains this much of its height.


@kernel
def pursue(
    spectrum: ComplexSpectrum,
    threshold: Doubles,
    edges: NDArray[np.intp],
    shape: Doubles,
    found: Doubles,
) -> int:
    """Take sinusoids out of `spectrum`, the one furthest above `threshold` first (eq. 10 to 16).

    Each fills a row of `found` with its place in points, its amplitude, its phase, and its power
    over the threshold. Returns how many there were when `found` was full, or when none of the
    critical bands between `edges` held anything audible.
    """
    size, bands = len(spectrum), len(edges) - 1
    powers, leaders, ratios = np.empty(size), np.zeros(bands, np.intp), np.zeros(bands)
    start, stop = 0, size
    for count in range(len(found)):
        for point in range(start, stop):
            powers[point] = spectrum[point].real ** 2 + spectrum[point].imag ** 2
        best = 0
        for band in range(bands):
            if edges[band] <= stop and edges[band + 1] >= start:
                leaders[band], ratios[band] = _lead(powers, threshold, edges[band], edges[band + 1])
            if ratios[band] > ratios[best]:
                best = band
        if not ratios[best]:
            return count
        peak, source = -1, leaders[best]
        while source != peak:  # One side lobe may lead to the next.
            peak, source = source, _source(powers, threshold, source, edges[0], edges[-1])
        before, at, after = spectrum[peak - 1], spectrum[peak], spectrum[peak + 1]
        bend = abs(before) + abs(after) - 2 * abs(at)
        step = 0.5 * (abs(before) - abs(after)) / bend if bend < 0 else 0.0
        value = at + 0.5 * step * (after - before + step * (before + after - 2 * at))
        found[count, 0], found[count, 1] = peak + step, abs(value)
        found[count, 2] = math.atan2(value.imag, value.real)
        found[count, 3] = powers[peak] / threshold[peak]
        start, stop = max(peak - _REACH, 0), min(peak + _REACH, size)
        _subtract(spectrum, shape, peak + step, value, start, stop)
    return len(found)


@stage
def _is_peak(powers: Doubles, point: int) -> bool:
    return bool((powers[point - 1] < powers[point]) & (powers[point] >= powers[point + 1]))


@stage
def _lead(powers: Doubles, threshold: Doubles, start: int, stop: int) -> tuple[int, float]:
    """The band's peak with the highest signal-to-mask ratio; a ratio of 0 if the band is inaudible.

    Only a peak is a sinusoid: under a sloping threshold, its flank would score higher.
    """
    leader, highest, total = start, 0.0, 0.0
    for point in range(start, stop):
        ratio = powers[point] / threshold[point]
        total += ratio
        if ratio > highest and _is_peak(powers, point):
            leader, highest = point, ratio
    is_audible = highest > 1 or total > OVERSAMPLING * HANN_WIDTH_LINES
    return leader, highest if is_audible else 0.0


@stage
def _source(powers: Doubles, threshold: Doubles, peak: int, start: int, stop: int) -> int:
    """The audible sinusoid of which `peak` is a side lobe, or else `peak` itself.

    Below a loud tone the threshold falls faster than its side lobes, which are not to be chased.
    """
    source, most = peak, powers[peak] * _LEAK_SHARE**2
    for point in range(max(peak - _REACH, start), min(peak + _REACH, stop)):
        if powers[point] > max(powers[peak], threshold[point]) and _is_peak(powers, point):
            lines = max(abs(point - peak) / OVERSAMPLING, 1.2)
            leak = powers[point] / (math.pi * lines * (lines**2 - 1)) ** 2
            if leak > most:
                source, most = point, leak
    return source


@stage
def _subtract(
    spectrum: ComplexSpectrum, shape: Doubles, place: float, value: complex, start: int, stop: int
) -> None:
    """Equation 16. A real sinusoid has mirror images, below 0 Hz and above half the rate."""
    for image in range(3):
        centre = (place, -place, 2.0 * (len(spectrum) - 1) - place)[image]
        weight = value.conjugate() if image else value
        for point in range(max(int(centre) - _REACH + 1, start), min(int(centre) + _REACH, stop)):
            away = abs(point - centre) * SHAPE_STEPS
            index = int(away)
            between = shape[index] + (away - index) * (shape[index + 1] - shape[index])
            spectrum[point] -= weight * between


@kernel
def add_masking(
    bark: Doubles, power: Doubles, index_db: Doubles, step_bark: float, out: Doubles
) -> None:
    """Model 1's spreading. A masker reaches 3 Bark down and 8 up; if loud, it leans upwards."""
    for each in range(len(bark)):
        level_db = 10 * math.log10(power[each])
        slope_db = min(level_db, 100.0)  # Far above the model's range, its skirt would rise.
        first = max(math.ceil((bark[each] - 3) / step_bark), 0)
        for point in range(first, min(math.ceil((bark[each] + 8) / step_bark), len(out))):
            away = point * step_bark - bark[each]
            near, far = min(abs(away), 1.0), max(abs(away) - 1, 0.0)
            if away < 0:
                fall_db = near * (0.4 * slope_db + 6) + far * 17
            else:
                fall_db = near * 17 + far * (17 - 0.15 * slope_db)
            out[point] += math.exp((level_db + index_db[each] - fall_db) * (math.log(10) / 10))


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
