"""Two views of the newest sound: a fine spectrum for harmonics, and quick bands for onsets."""

from typing import Annotated

import numpy as np

from ..kernel import decibels, f32, stage
from ..simd import larger
from ..structs import Floats, Struct
from ..timebase import RATE_HZ
from .fft import POSITION, SIZE, Fft, transform
from .history import History

BIN_HZ = RATE_HZ / SIZE
BINS = 224  # Up to 7 kHz, where the resampler's pass band ends.
KEPT_FRAMES = 16
DEPTH_DB = 60.0  # Detail further than this under the strongest bin is treated as absent.

# 600-1,500 Hz, where Suk and Chung find the onsets of syllables, is three of these bands.
_EDGES_HZ = (0, 190, 380, 600, 850, 1150, 1500, 1900, 2400, 3000, 3800, 5000, 7000)
_EDGES = np.array([round(hz / BIN_HZ) for hz in _EDGES_HZ])
BANDS = len(_EDGES_HZ) - 1


def _window(length: int, newest: int) -> Floats:
    """Rises over the `newest` samples and falls over the rest, so that it looks at the present."""
    rise = np.sin(np.linspace(0, np.pi / 2, newest + 1)[1:]) ** 2
    fall = np.cos(np.linspace(0, np.pi / 2, length - newest + 2)[1:-1]) ** 2
    shape = np.concatenate([rise, fall, np.zeros(SIZE - length)])
    return np.asarray(shape / shape.sum(), f32)


_FINE_WINDOW = _window(SIZE, 128)
_QUICK_WINDOW = _window(224, 56)


class Spectrum(Struct):
    fft: Fft
    frames: int
    power: Annotated[Floats, BINS]
    quick_power: Annotated[Floats, BINS]
    fine_db: Annotated[Floats, (KEPT_FRAMES, BINS)]
    bands_db: Annotated[Floats, (KEPT_FRAMES, BANDS)]
    strongest_db: float
    centroid_hz: float


@stage
def fine_db(spectrum: Spectrum, frames_ago: int) -> Floats:
    return spectrum.fine_db[(spectrum.frames - frames_ago) % KEPT_FRAMES]  # type: ignore[no-any-return]


@stage
def bands_db(spectrum: Spectrum, frames_ago: int) -> Floats:
    return spectrum.bands_db[(spectrum.frames - frames_ago) % KEPT_FRAMES]  # type: ignore[no-any-return]


@stage
def _to_decibels(power: Floats, result: Floats) -> None:
    """A float's bits are nearly its logarithm: to 0.02 dB, and ten times quicker than log10."""
    bits = power.view(np.int32)
    for index in range(len(power)):
        fraction = f32(bits[index] & 0x7FFFFF) * f32(2.0**-23)
        octaves = f32(bits[index]) * f32(2.0**-23) - f32(127)
        result[index] = f32(3.0103) * (octaves + f32(0.346) * fraction * (f32(1) - fraction))


@stage
def update_spectrum(spectrum: Spectrum, history: History) -> None:
    # One complex transform serves both windows: one rides in the real part, one in the imaginary.
    fft, power, quick_power = spectrum.fft, spectrum.power, spectrum.quick_power
    for age in range(SIZE):
        fft.in_real[age] = history.samples[age] * _FINE_WINDOW[age]
        fft.in_imag[age] = history.samples[age] * _QUICK_WINDOW[age]
    transform(fft)
    real, imag = fft.out_real, fft.out_imag
    for index in range(BINS):
        up, down = POSITION[index], POSITION[(SIZE - index) % SIZE]
        power[index] = (real[up] + real[down]) ** 2 + (imag[up] - imag[down]) ** 2 + f32(1e-13)
        quick_power[index] = (real[up] - real[down]) ** 2 + (imag[up] + imag[down]) ** 2

    spectrum.frames += 1
    _to_decibels(power, fine_db(spectrum, 0))
    bands = bands_db(spectrum, 0)
    for band in range(BANDS):
        total = f32(0)
        for value in quick_power[_EDGES[band] : _EDGES[band + 1]]:
            total += value
        bands[band] = decibels(total)

    strongest = weight = moment = f32(0)
    for index in range(BINS):
        strongest = larger(strongest, power[index])
        magnitude = np.sqrt(power[index])
        weight += magnitude
        moment += magnitude * f32(index)
    spectrum.strongest_db = decibels(strongest)
    spectrum.centroid_hz = BIN_HZ * moment / weight
