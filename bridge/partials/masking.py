"""The masking threshold of one frame, after psychoacoustic model 1 of MPEG-1 (ISO/IEC 11172-3).

Formulas take the place of the standard's tables, so that any sample rate and frame length will do.
A power is that of a sinusoid, where one at full scale has 1.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Doubles: TypeAlias = NDArray[np.float64]

HANN_WIDTH_LINES = 1.5  # The lines of a Hann spectrum add up to this many times the power.
_TONAL_RATIO = 10 ** (7 / 10)  # A tone stands 7 dB above the lines around it,
_TONAL_REACH = 3  # from two lines away to this many.
_CROWDED_BARK = 0.5  # Of two tones that are closer, only the stronger masks.
_STEP_BARK = 0.1


def bark_of(hz: Doubles) -> Doubles:
    """Zwicker's scale, on which a critical band is 1 wide."""
    return np.asarray(13 * np.arctan(0.00076 * hz) + 3.5 * np.arctan((hz / 7500) ** 2))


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
        self._band_starts = np.unique(self._line_bark.astype(int), return_index=True)[1]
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
        masked = self._spread(bark[leads], power[leads], -6.025 - 0.275 * bark[leads])
        bark, power = self._audible(self._band_middles, noise_powers)
        masked += self._spread(bark, power, -2.025 - 0.175 * bark)
        masked = np.interp(self._wanted_bark, self._grid_bark, masked)
        return np.asarray((masked + self._wanted_quiet) / self._gain)

    def _audible(self, lines: NDArray[np.intp], powers: Doubles) -> tuple[Doubles, Doubles]:
        is_heard = powers >= self._line_quiet[lines]
        return self._line_bark[lines[is_heard]], powers[is_heard]

    def _spread(self, bark: Doubles, power: Doubles, index_db: Doubles) -> Doubles:
        """The maskers' summed thresholds. Each reaches 3 Bark down and 8 up, more so if loud."""
        level_db = 10 * np.log10(power)[:, None]
        slope_db = np.minimum(level_db, 100)  # Far above the model's range, skirts would rise.
        away = self._grid_bark - bark[:, None]
        near, far = np.minimum(np.abs(away), 1), np.maximum(np.abs(away) - 1, 0)
        below_db = near * (0.4 * slope_db + 6) + far * 17
        above_db = near * 17 + far * (17 - 0.15 * slope_db)
        each_db = level_db + index_db[:, None] - np.where(away < 0, below_db, above_db)
        in_reach = (away >= -3) & (away < 8)
        return np.asarray((np.exp(each_db * (np.log(10) / 10)) * in_reach).sum(axis=0))


def _tonal_lines(powers: Doubles) -> NDArray[np.intp]:
    lines = np.arange(_TONAL_REACH, len(powers) - _TONAL_REACH)
    lines = lines[(powers[lines] > powers[lines - 1]) & (powers[lines] >= powers[lines + 1])]
    away = np.arange(2, _TONAL_REACH + 1)
    around = powers[lines[:, None] + np.r_[-away, away]].max(axis=1)
    return lines[powers[lines] >= _TONAL_RATIO * around]
