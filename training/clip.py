"""A chunk of sound with its notes: what every source of training sound makes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from pitchwire.engine.timebase import RATE_HZ

Wave: TypeAlias = NDArray[Any]
Random: TypeAlias = np.random.Generator
Chords: TypeAlias = dict[float, Wave]  # From the exact pitch of a note, to those played over it.
T = TypeVar("T")


@dataclass
class Clip:
    samples: Wave  # At the engine's rate.
    notes: Wave  # Rows of onset (s), offset (s) and pitch.
    source: str
    is_recorded: bool = False  # People marked its onsets, so they are less exact.
    lead_s: float = 0.0  # How long before its marked onset a note can first be heard.
    chords: Chords = field(default_factory=dict)
    is_in_hall: bool = False
    turns_soft: bool = False  # Far softer, most often after its first notes.
    has_background: bool = False  # Other music is heard, which has no notes.
    unsure_s: tuple[float, float] = (0.0, 0.0)  # Between these, it could be the player or the room.


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def sometimes(random: Random, chance: float, low: float, high: float) -> float:
    return log_uniform(random, low, high) if random.random() < chance else 0.0


def pick(random: Random, options: Sequence[T]) -> T:
    return options[int(random.integers(len(options)))]


def gain(level_db: Any) -> Any:
    return 10 ** (level_db / 20)


def rms(samples: Wave) -> float:
    return float(np.sqrt(np.mean(np.square(samples)))) + 1e-9


def loudness(samples: Wave) -> float:
    """The level that the louder tenth of the 50 ms chunks reach, of those that sound."""
    size = count(0.05)
    levels = samples[: len(samples) // size * size].reshape(-1, size).std(axis=1)
    return float(np.percentile(levels[levels >= 1e-3 * levels.max()], 90)) + 1e-9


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


def ringing(random: Random, modes: int, highest_hz: float, longest_s: float) -> Wave:
    """The modes of an instrument's body, and strings that ring in sympathy. Its peak is 1."""
    time = np.arange(count(4 * longest_s)) / RATE_HZ
    hz = np.exp(random.uniform(np.log(50), np.log(highest_hz), (modes, 1)))
    decay_s = longest_s * np.exp(random.uniform(-2, 0, (modes, 1)))
    sizes = gain(random.normal(0, 5, (modes, 1)))
    sound = (sizes * np.sin(2 * np.pi * hz * time) * np.exp(-time / decay_s)).sum(axis=0)
    return np.asarray(sound / np.abs(sound).max())


def delayed(notes: Wave, seconds: float) -> Wave:
    return np.asarray(notes + np.array([seconds, seconds, 0]))


def add_at(target: Wave, part: Wave, start: int) -> None:
    room = target[max(start, 0) : max(start + len(part), 0)]
    room += part[max(-start, 0) :][: len(room)]
