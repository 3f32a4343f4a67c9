"""Perceptually weighted matching pursuit on one frame: from samples to partials, and back."""

from typing import NamedTuple

import numpy as np

from ...structs import Doubles
from .kernels import OVERSAMPLING, REACH_LINES, SHAPE_STEPS, ComplexSpectrum, add_sinusoids, pursue
from .masking import Masking, band_starts

LOWEST_HZ, HIGHEST_HZ = 20.0, 20_000.0
_QUICK_HOPS = sorted(odd << twos for odd in (1, 3, 5, 9, 15, 27) for twos in range(17))  # To FFT.


class Partials(NamedTuple):
    """The sinusoids of a frame, in the order in which they were taken."""

    hz: Doubles
    amplitude: Doubles
    phase_rad: Doubles  # Of a cosine, at the middle of the frame.
    smr_db: Doubles  # The signal-to-mask ratio. Below 0, it is heard only together with others.


class Pursuit:
    """For frames of about `frame_s`, which overlap by half."""

    def __init__(self, rate_hz: float, frame_s: float, listening_db: float) -> None:
        self.rate_hz = rate_hz
        self.hop = next(hop for hop in _QUICK_HOPS if hop >= round(frame_s * rate_hz / 2))
        self.size = 2 * self.hop
        self.line_hz = rate_hz / self.size
        self.hz: Doubles = np.arange(OVERSAMPLING * self.hop + 1.0) * (self.line_hz / OVERSAMPLING)
        self._window = np.hanning(self.size + 1)[:-1]
        self._masking = Masking(self.hz[::OVERSAMPLING], self.hz, listening_db)
        lowest, highest = np.searchsorted(self.hz, (LOWEST_HZ, HIGHEST_HZ))
        lowest, highest = max(lowest, OVERSAMPLING), min(highest, len(self.hz) - OVERSAMPLING)
        self.band_edges = np.append(lowest + band_starts(self.hz[lowest:highest]), highest)
        steps = OVERSAMPLING * SHAPE_STEPS
        lines = np.arange((REACH_LINES + 1) * steps) / steps
        self._shape = np.sinc(lines) + (np.sinc(lines - 1) + np.sinc(lines + 1)) / 2

    def spectrum(self, frame: Doubles) -> ComplexSpectrum:
        """At `hz`. A sinusoid's peak is its amplitude, with its phase at the frame's middle."""
        offset = frame @ self._window / self.hop  # It is no sound, but it would leak into one.
        shaped = (frame - offset) * self._window * (2 / self.hop)
        padded = np.zeros(OVERSAMPLING * self.size)
        padded[: self.hop], padded[-self.hop :] = shaped[self.hop :], shaped[: self.hop]
        return np.asarray(np.fft.rfft(padded))

    def threshold(self, spectrum: ComplexSpectrum) -> Doubles:
        """The squared amplitude that a sinusoid needs to be heard, at `hz`."""
        return self._masking.threshold(np.abs(spectrum[::OVERSAMPLING]) ** 2)

    def partials(self, spectrum: ComplexSpectrum, threshold: Doubles, most: int) -> Partials:
        found = np.empty((most, 4))
        count = pursue(spectrum.copy(), threshold, self.band_edges, self._shape, found)
        place, amplitude, phase_rad, ratio = found[:count].T.copy()
        return Partials(place * self.hz[1], amplitude, phase_rad, 10 * np.log10(ratio))

    def sound(self, partials: Partials) -> Doubles:
        """A frame of the partials, faded so that overlapping frames add up."""
        frame = np.zeros(self.size)
        radians = partials.hz * (2 * np.pi / self.rate_hz)
        add_sinusoids(radians, partials.amplitude, partials.phase_rad, frame)
        return frame * self._window
