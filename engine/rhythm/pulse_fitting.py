"""The times of the pulses under placed notes: a click's if one fits, or else a smooth curve."""

import numpy as np

from .beat_tracking import Array

_CLICK_REACH = 0.04  # A click is sought within this share of the tempo that was followed.
_CLICK_SHARE = 0.35  # How much of the notes' timing a click must explain.
# For a slow drift and a quick one: its stiffness, and how much more variance a click may leave.
# A supple curve also follows a run that is rushed, so it must do far better.
_DRIFTS = ((300.0, 2.0), (20.0, 3.5))
_STIFFNESSES = (3.0, 10.0, 30.0, 100.0, 300.0)


def followed(onsets_s: Array, places: Array, stiffness: float) -> Array:
    """The time of each pulse from 0 on, by penalised least squares (Eilers, 2003)."""
    from scipy.linalg import solveh_banded

    pulse, share = np.divmod(places, 1)
    pulse, count = pulse.astype(int), max(int(places[-1]) + 2, 3)
    bands, sums = np.zeros((3, count)), np.zeros(count)
    for offset, weight in ((0, 1 - share), (1, share)):
        bands[0] += np.bincount(pulse + offset, weight**2, count)
        sums += np.bincount(pulse + offset, weight * onsets_s, count)
    bands[1] += np.bincount(pulse, share * (1 - share), count)
    for band, products in enumerate(([1, 4, 1], [-2, -2, 0], [1, 0, 0])):
        bands[band] += stiffness * np.convolve(np.ones(count - 2), products)
    return np.asarray(solveh_banded(bands, sums, lower=True))


def drifting(onsets_s: Array, places: Array) -> Array:
    """As stiff as best foretells each half of the notes from the other."""

    def miss_s(stiffness: float) -> float:
        total_s = 0.0
        for half in (0, 1):
            pulses_s = followed(onsets_s[half::2], places[half::2], stiffness)
            inner = slice(1 + half, -1, 2)
            total_s += np.abs(_times_s(pulses_s, places[inner]) - onsets_s[inner]).sum()
        return total_s

    pulses_s = followed(onsets_s, places, min(_STIFFNESSES, key=miss_s))
    lengths_s = np.diff(pulses_s)
    lengths_s = np.maximum(lengths_s, np.median(lengths_s) / 4)
    return np.asarray(pulses_s[0] + np.append(0, np.cumsum(lengths_s)))


def clicking(onsets_s: Array, places: Array, steps: int) -> tuple[Array, bool]:
    """Two pulses of the steady tempo that fits best, and whether the player kept to it."""
    rough_s = float(np.polyfit(places, onsets_s, 1)[0])
    count = min(int(_CLICK_REACH * np.ptp(places) * 100) + 20, 2000)
    periods_s = rough_s * np.exp(np.linspace(-_CLICK_REACH, _CLICK_REACH, count))
    periods_s = np.append(periods_s, rough_s)
    period_s = max(periods_s, key=lambda each: _comb(onsets_s / each, steps)[0])
    share, phase = _comb(onsets_s / period_s, steps)
    # The comb cannot tell one step from another, so the pulse is where most notes were heard.
    lead = np.angle(np.exp(2j * np.pi * (onsets_s / period_s - places - phase)).sum()) / 2 / np.pi
    start_s = period_s * (phase + round(lead * steps) / steps)
    is_kept = share > _CLICK_SHARE
    for stiffness, spread in _DRIFTS:
        pulses_s = followed(onsets_s, places, stiffness)
        drift_share, _ = _comb(np.interp(onsets_s, pulses_s, np.arange(len(pulses_s))), steps)
        is_kept &= share > min(drift_share, 0.99) ** spread
    return np.array([start_s, start_s + period_s]), is_kept


def _comb(pulses: Array, steps: int) -> tuple[float, float]:
    """How well times fall on steps and half steps, from 0 to 1, and how late the steps are."""
    phases = np.arange(48) / 48 / steps
    turns = np.exp(2j * np.pi * steps * pulses), np.exp(-2j * np.pi * steps * phases)
    fits = (turns[0].mean() * turns[1] + (turns[0] ** 2).mean() * turns[1] ** 2).real / 2
    return float(fits.max()), float(phases[fits.argmax()])


def _times_s(pulses_s: Array, places: Array) -> Array:
    return np.interp(places, np.arange(len(pulses_s)), pulses_s)
