"""The demo's phrase, played by a synthetic reed: repeated notes, slurs and vibrato."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....engine.music import hz_of

RATE_HZ = 48_000


class Step(NamedTuple):
    note: int
    length_s: float
    is_slurred: bool = False  # Into the next, with no breath between them.
    vibrato_cents: float = 0.0


PHRASE = (
    Step(62, 0.3),
    Step(62, 0.3),
    Step(62, 0.3),
    Step(65, 0.25, is_slurred=True),
    Step(67, 0.25, is_slurred=True),
    Step(69, 0.9, vibrato_cents=35),
    Step(72, 0.25, is_slurred=True),
    Step(69, 0.25),
    Step(67, 0.25, is_slurred=True),
    Step(65, 0.25),
    Step(62, 1.0, vibrato_cents=35),
)

_REST_S = 0.3  # Before and after the phrase.
_BREATH_S = 0.07
_EDGE_S = 0.015  # How long an attack, a release or a slur takes.
_VIBRATO_HZ = 5.5
_VIBRATO_GROWTH_S = 0.3
_HARMONICS = (0.2, 0.1, 0.09, 0.04, 0.03, 0.015)  # Their amplitudes.
_ROOM_NOISE = 1e-4  # -80 dBFS


def play_phrase() -> NDArray[np.float32]:
    rest = np.zeros(round(_REST_S * RATE_HZ))
    pitches, levels = [rest + PHRASE[0].note], [rest]
    for step in PHRASE:
        time_s = np.arange(round(step.length_s * RATE_HZ)) / RATE_HZ
        depth = step.vibrato_cents / 100 * np.minimum(time_s / _VIBRATO_GROWTH_S, 1)
        pitches.append(step.note + depth * np.sin(2 * np.pi * _VIBRATO_HZ * time_s))
        blown_s = step.length_s - (0 if step.is_slurred else _BREATH_S)
        levels.append(np.where(time_s < blown_s, 1.0, 0.0))
    pitch = _smoothed(np.concatenate([*pitches, rest + PHRASE[-1].note]))
    level = _smoothed(np.concatenate([*levels, rest]))
    phase = 2 * np.pi * np.cumsum(hz_of(0) * 2 ** (pitch / 12)) / RATE_HZ
    tone = sum(gain * np.sin(number * phase) for number, gain in enumerate(_HARMONICS, 1))
    noise = np.random.default_rng(0).normal(0, _ROOM_NOISE, len(level))
    return np.asarray(level * tone + noise, np.float32)


def _smoothed(curve: NDArray[np.float64]) -> NDArray[np.float64]:
    width = round(_EDGE_S * RATE_HZ)
    total = np.cumsum(curve)
    return (total[width:] - total[:-width]) / width
