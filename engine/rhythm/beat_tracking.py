"""Following a pulse through a line's onsets, with a switching Kalman filter.

Each hypothesis has a tempo, and puts each note on a part of the pulse (Cemgil and Kappen, 2003).
It is as likely as its rhythm is usual and its notes are on time. Of those that agree on the tempo
and on the last note's part, only the best goes on, so every tempo stays in the running.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

PARTS = 12  # Of a pulse, so that it divides by 2, 3, 4 and 6.
# How readily a note begins on each part.
DUPLE = {0: 1.0, 3: 0.12, 4: 0.02, 6: 0.55, 8: 0.03, 9: 0.18}
TRIPLE = {0: 1.0, 2: 0.02, 4: 0.3, 6: 0.04, 8: 0.55, 10: 0.04}

_TEMPO_STEP = 0.015  # Hypotheses that are nearer than this share of the tempo agree on it.
_LONGEST = 8 * PARTS  # Any note or rest that is longer is as usual as this.
_TIMING_S = 0.025  # How far from its place a note is expected, until the player is known.
_BEST_TIMING_S, _WORST_TIMING_S = 0.01, 0.05
_TIMING_NOTES = 12  # That many tell how exact the player is.
_REPEATS, _REPEAT_NOTES = 0.4, 6  # A run of equal notes tends to go on.
_SYNCOPATED = 0.4  # How much rarer a note is if it is held over a stronger part.
_SLIP = 0.02  # Of a pulse. Even to a click, a player gets ahead or behind by so much at each.
_STRAYS_PER_S = 0.03  # Notes that are on no part: slips, and mistakes of ours.
_ORNAMENT_S = 0.09  # A note that is shorter is far likelier to be one.


class Reading(NamedTuple):
    log_likelihood: float
    bpm: float  # Pulses a minute, over the whole line.
    places: Array  # Of each note, in pulses. NaN for a stray one.


class _Beam(NamedTuple):
    """An array of each, with an entry for each hypothesis."""

    score: Array
    place: Array  # Of its last note, in parts.
    value: Array  # The parts between its last two.
    repeats: Array  # The share of its late notes that were as long as the one before.
    time_s: Array  # When that place was due.
    period_s: Array
    time_variance: Array
    covariance: Array
    period_variance: Array
    timing_variance: Array


def readings(
    onsets_s: Array, feel: dict[int, float], wander: float, bpms: tuple[float, float] = (50, 200)
) -> list[Reading]:
    """The best for each tempo. `wander` is the share by which a pulse may differ from the last."""
    parts, rhythm = np.array(list(feel)), _rhythm_table(feel)
    is_short = np.diff(onsets_s, append=np.inf) < _ORNAMENT_S
    stray_scores = np.log(_STRAYS_PER_S * np.where(is_short | np.roll(is_short, 1), 30, 1))
    beam = _opening(onsets_s[0], feel, bpms)
    steps = [(np.arange(len(beam.score), dtype=np.int16), beam.place.astype(np.float32))]
    for onset_s, stray_score in zip(onsets_s[1:], stray_scores[1:], strict=True):
        moved = _advanced(beam, onset_s, parts, rhythm, wander)
        strayed = beam._replace(score=beam.score + stray_score)
        both = _Beam(*(np.vstack(pair).ravel() for pair in zip(moved, strayed, strict=True)))
        kept = _best_of_each(both.score, _tempo_bin(both.period_s) * PARTS + both.place % PARTS)
        kept = kept[(60 / bpms[1] < both.period_s[kept]) & (both.period_s[kept] < 60 / bpms[0])]
        choice, parent = np.divmod(kept, len(beam.score))
        beam = _Beam(*(each[kept] for each in both))
        places = np.where(choice < len(parts), beam.place, np.nan)
        steps.append((parent.astype(np.int16), places.astype(np.float32)))
    last = _best_of_each(beam.score, _tempo_bin(beam.period_s))
    paths, rows = np.empty((len(onsets_s), len(last))), last
    for index, (parents, placed) in reversed(list(enumerate(steps))):
        paths[index], rows = placed[rows], parents[rows].astype(np.intp)
    found = []
    for row, path in zip(last, paths.T / PARTS, strict=True):
        if (pulses := np.nanmax(path) - path[0]) > 0:
            bpm = 60 * pulses / (beam.time_s[row] - onsets_s[0])
            found.append(Reading(float(beam.score[row]), float(bpm), path))
    return found


def _opening(onset_s: float, feel: dict[int, float], bpms: tuple[float, float]) -> _Beam:
    periods_s = 60 / np.exp(np.arange(np.log(bpms[0]), np.log(bpms[1]), _TEMPO_STEP))
    place, period_s = (each.ravel() for each in np.meshgrid(np.array(list(feel), float), periods_s))
    score = np.log(np.resize(list(feel.values()), len(place))) + (place == 0)
    zeros, variance = np.zeros_like(place), np.full_like(place, _TIMING_S**2)
    spread = (_TEMPO_STEP * period_s) ** 2
    repeats, time_s = zeros + _REPEATS, zeros + onset_s
    return _Beam(score, place, zeros, repeats, time_s, period_s, variance, zeros, spread, variance)


def _advanced(
    beam: _Beam, onset_s: float, parts: NDArray[np.int64], rhythm: Array, wander: float
) -> _Beam:
    """Each hypothesis with the note on the nearest of each part: a row for each part."""
    heard = beam.place + PARTS * (onset_s - beam.time_s) / beam.period_s
    place = parts[:, None] + PARTS * np.round((heard - parts[:, None]) / PARTS)
    place += PARTS * (place <= beam.place)
    value = np.maximum(place - beam.place, 1)
    pulses, drift = value / PARTS, (wander * beam.period_s) ** 2
    period_variance = beam.period_variance + drift * pulses
    covariance = beam.covariance + pulses * beam.period_variance + drift * pulses**2 / 2
    time_variance = beam.time_variance + pulses * (beam.covariance + covariance)
    time_variance += drift * pulses * (1 + np.maximum(pulses - 2, 0) ** 2)  # Rests are not counted.
    time_variance += pulses * (_SLIP * beam.period_s) ** 2
    late_s = onset_s - beam.time_s - pulses * beam.period_s
    variance = time_variance + beam.timing_variance
    surprise = late_s**2 / variance
    like = np.where(value > _LONGEST, _LONGEST - (-value) % PARTS, value)
    usual = rhythm[beam.place.astype(int) % PARTS, like.astype(int)]
    is_repeat, run = value == beam.value, 0.9 * beam.repeats**2
    usual = (1 - run) * usual + run * is_repeat
    timing_variance = beam.timing_variance * (1 + (np.minimum(surprise, 9) - 1) / _TIMING_NOTES)
    return _Beam(
        beam.score + np.log(usual / np.sqrt(2 * np.pi * variance)) - surprise / 2,
        place,
        value,
        beam.repeats + (is_repeat - beam.repeats) / _REPEAT_NOTES,
        onset_s - late_s * beam.timing_variance / variance,
        beam.period_s + late_s * covariance / variance,
        time_variance * beam.timing_variance / variance,
        covariance * beam.timing_variance / variance,
        period_variance - covariance**2 / variance,
        np.clip(timing_variance, _BEST_TIMING_S**2, _WORST_TIMING_S**2),
    )


def _rhythm_table(feel: dict[int, float]) -> Array:
    """The chance that a note on each part is followed by one so many parts later."""
    strength = np.array([feel.get(part, 0.0) for part in range(PARTS)])
    values = np.arange(_LONGEST + 1)
    table = np.zeros((PARTS, len(values)))
    for part in feel:
        met = strength[(part + values) % PARTS] * (values > 0)
        passed = np.maximum.accumulate(np.append(0, met[:-1]))
        row = met / (1 + (values / PARTS) ** 2.5)
        row *= np.where(passed > 1.6 * strength[part], _SYNCOPATED, 1)
        row *= np.where(passed > 1.6 * met, _SYNCOPATED, 1)
        row *= np.where((values % 2 == 0) | (values % 3 == 0), 1, 0.01)
        table[part] = row / row.sum()
    return table + 1e-9


def _tempo_bin(period_s: Array) -> Array:
    return np.round(np.log(np.maximum(period_s, 1e-3)) / _TEMPO_STEP)


def _best_of_each(scores: Array, groups: Array) -> NDArray[np.intp]:
    order = np.argsort(-scores)
    return order[np.unique(groups[order], return_index=True)[1]]
