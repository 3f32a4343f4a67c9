"""The masking threshold of one frame, after psychoacoustic model 1 of MPEG-1 (ISO/IEC 11172-3).

Formulas take the place of the standard's tables, so that any sample rate and frame length will do.
A power is that of a sinusoid, where one at full scale has 1.
"""

import numpy as np
from numpy.typing import NDArray

from ...structs import Doubles
from .kernels import HANN_WIDTH_LINES, add_masking

_TONAL_RATIO = 10 ** (7 / 10)  # A tone stands 7 dB above the lines around it,
_TONAL_REACH = 3  # from two lines away to this many.
_CROWDED_BARK = 0.5  # Of two tones that are closer, only the stronger masks.
_STEP_BARK = 0.1  # Of the grid on which the masks are summed.


def bark_of(hz: Doubles) -> Doubles:
    """Zwicker's scale, on which a critical band is 1 wide."""
    return np.asarray(13 * np.arctan(0.00076 * hz) + 3.5 * np.arctan((hz / 7500) ** 2))


def band_starts(hz: Doubles) -> NDArray[np.intp]:
    """Where each critical band begins, in rising frequencies."""
    return np.unique(bark_of(hz).astype(int), return_index=True)[1]


def quiet_db_spl(hz: Doubles) -> Doubles:
    """Terhardt's threshold of hearing in quiet."""
    khz = np.clip(hz, 10, 22_000) / 1000
    return np.asarray(3.64 * khz**-0.8 - 6.5 * np.exp(-0.6 * (khz - 3.3) ** 2) + 1e-3 * khz**4)


class Masking:
    """Reads spectra at `line_hz`, and gives thresholds at `wanted_hz`.

    A sinusoid at full scale is taken to be heard at `listening_db` SPL.
    """

    def __init__(self, line_hz: Doubles, wanted_hz: Doubles, listening_db: float) -> None:
        self._gain = 10 ** (listening_db / 10)
        self._line_bark, self._wanted_bark = bark_of(line_hz), bark_of(wanted_hz)
        self._line_quiet = 10 ** (quiet_db_spl(line_hz) / 10)
        self._wanted_quiet = 10 ** (quiet_db_spl(wanted_hz) / 10)
        self._grid_bark = np.arange(0, self._wanted_bark[-1] + _STEP_BARK, _STEP_BARK)
        self._band_starts = band_starts(line_hz)
        self._band_middles = (self._band_starts + np.r_[self._band_starts[1:], len(line_hz)]) // 2

    def threshold(self, powers: Doubles) -> Doubles:
        """The power that a sinusoid needs to be heard beside a sound with this Hann spectrum."""
        powers = powers * (self._gain / HANN_WIDTH_LINES)
        tones = _tonal_lines(powers)
        tone_powers = powers[tones - 1] + powers[tones] + powers[tones + 1]
        powers[tones[:, None] + np.arange(-_TONAL_REACH, _TONAL_REACH + 1)] = 0
        noise_powers = np.add.reduceat(powers, self._band_starts)

        bark, power = self._audible(tones, tone_powers)
        is_near = np.abs(bark[:, None] - bark) < _CROWDED_BARK
        leads = ~(is_near & (power > power[:, None])).any(axis=1)
        masked = np.zeros(len(self._grid_bark))
        add_masking(bark[leads], power[leads], -6.025 - 0.275 * bark[leads], _STEP_BARK, masked)
        bark, power = self._audible(self._band_middles, noise_powers)
        add_masking(bark, power, -2.025 - 0.175 * bark, _STEP_BARK, masked)
        masked = np.interp(self._wanted_bark, self._grid_bark, masked)
        return np.asarray((masked + self._wanted_quiet) / self._gain)

    def _audible(self, lines: NDArray[np.intp], powers: Doubles) -> tuple[Doubles, Doubles]:
        is_heard = powers >= self._line_quiet[lines]
        return self._line_bark[lines[is_heard]], powers[is_heard]


def _tonal_lines(powers: Doubles) -> NDArray[np.intp]:
    def shifted(lines: int) -> Doubles:
        return powers[_TONAL_REACH + lines : len(powers) - _TONAL_REACH + lines]

    is_tonal = (shifted(0) > shifted(-1)) & (shifted(0) >= shifted(1))
    for lines in range(2, _TONAL_REACH + 1):
        is_tonal &= shifted(0) >= _TONAL_RATIO * np.maximum(shifted(-lines), shifted(lines))
    return np.flatnonzero(is_tonal) + _TONAL_REACH
