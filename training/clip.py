"""A stretch of sound with its notes: what every source of material makes."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from pitchwire.engine.timebase import RATE_HZ

Wave: TypeAlias = NDArray[Any]
Random: TypeAlias = np.random.Generator


@dataclass
class Clip:
    samples: Wave  # At the engine's rate.
    notes: Wave  # Rows of onset (s), offset (s) and pitch.
    source: str
    is_recorded: bool = False  # People marked its onsets, so they are less exact.


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def gain(level_db: Any) -> Any:
    return 10 ** (level_db / 20)


def rms(samples: Wave) -> float:
    return float(np.sqrt(np.mean(np.square(samples)))) + 1e-9


def count(seconds: float) -> int:
    return max(1, round(seconds * RATE_HZ))


def wander(random: Random, length: int, rate_hz: float) -> Wave:
    """A curve of about unit size that changes course at this rate."""
    points = random.standard_normal(int(length / RATE_HZ * rate_hz) + 3)
    places = np.arange(length) * (rate_hz / RATE_HZ)
    return np.asarray(np.interp(places, np.arange(len(points)), points))


def resonate(samples: Wave, hz: float, bandwidth_hz: float) -> Wave:
    """A two-pole resonance with unit gain at 0 Hz."""
    radius = np.exp(-np.pi * bandwidth_hz / RATE_HZ)
    poles = np.array([1, -2 * radius * np.cos(2 * np.pi * hz / RATE_HZ), radius**2])
    return np.asarray(signal.lfilter([poles.sum()], poles, samples))


def add_at(target: Wave, part: Wave, start: int) -> None:
    room = target[max(start, 0) : max(start + len(part), 0)]
    room += part[max(-start, 0) :][: len(room)]
