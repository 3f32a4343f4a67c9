"""The pitch of a struck bar or tine, whose overtones pull the autocorrelation off its place."""

from ..dsp.spectrum import BIN_HZ, BINS, Spectrum, fine_db
from ..kernel import parabola_peak, stage
from ..timebase import RATE_HZ
from .autocorrelation import Correlator, quick, value_at

_LONGEST_LAG = 64  # Under 250 Hz the spectrum is too coarse.
_PERIODIC = 0.97  # Over this clarity nothing pulls.
_PULL = 0.06  # The share by which the period may be off.
_NO_OCTAVE_DB = 22.0  # A bar has no second harmonic.


@stage
def lone_partial(spectrum: Spectrum, correlator: Correlator, lag: float) -> float:
    """The period of the spectrum's peak near this lag, if it has no octave above it. Else 0."""
    if lag > _LONGEST_LAG or value_at(quick(correlator, 0), correlator.lags, lag) > _PERIODIC:
        return 0.0
    levels_db, centre = fine_db(spectrum, 0), RATE_HZ / lag / BIN_HZ
    last = min(int(centre * (1 + _PULL)) + 1, BINS - 2)
    peak = min(int(centre * (1 - _PULL)), last)
    for index in range(peak, last + 1):
        peak = index if levels_db[index] > levels_db[peak] else peak
    before, at, after = levels_db[peak - 1], levels_db[peak], levels_db[peak + 1]
    position = peak + parabola_peak(before, at, after)
    octave_db = levels_db[min(int(2 * position + 0.5), BINS - 1)]
    is_lone = before < at >= after and octave_db < at - _NO_OCTAVE_DB
    return RATE_HZ / BIN_HZ / position if is_lone and abs(position / centre - 1) < _PULL else 0.0
