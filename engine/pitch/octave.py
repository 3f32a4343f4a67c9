"""The octave check of Kim 2010: does the spectrum, too, repeat at a candidate's frequency?

The autocorrelation also peaks at twice the period, and the spectrum's at twice the frequency.
Only the true pitch scores well in both.
"""

from ..dsp.spectrum import BIN_HZ, BINS, DEPTH_DB, Spectrum, fine_db
from ..kernel import dot, f32, stage
from ..structs import Floats

_TIME_SHARE = 0.5  # Beta in the paper's equation 3.


@stage
def clip_spectrum(spectrum: Spectrum, clipped: Floats) -> None:
    """Keep what stands above the log spectrum's mean, scaled to unit energy."""
    levels = fine_db(spectrum, 0)
    lowest = f32(spectrum.strongest_db - DEPTH_DB)
    mean = f32(0)
    for index in range(BINS):
        mean += max(levels[index], lowest) * f32(1 / BINS)
    for index in range(BINS):
        clipped[index] = max(levels[index] - mean, f32(0))
    scale = f32((dot(clipped, clipped, BINS) + 1e-3) ** -0.5)
    for index in range(BINS):
        clipped[index] *= scale


@stage
def time_and_frequency_score(clipped: Floats, hz: float, clarity: float) -> float:
    """Equation 3, with the spectrum's autocorrelation taken at two bins and interpolated."""
    shift = min(hz / BIN_HZ, BINS - 2.0)
    whole = int(shift)
    below = dot(clipped, clipped[whole:], BINS - whole)
    above = dot(clipped, clipped[whole + 1 :], BINS - whole - 1)
    repeats = below + (above - below) * (shift - whole)
    return _TIME_SHARE * clarity + (1 - _TIME_SHARE) * repeats
