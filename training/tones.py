"""The sound of one plucked string or struck bar, left to ring: made of partials, or recorded."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .banks import BANK_RATE_HZ, Bank
from .clip import Random, Wave, count, gain, log_uniform, pick, resonate, sometimes

# From a pitch, and the semitones that it is bent at each sample, to samples that peak near 1.
Tone: TypeAlias = Callable[[float, Wave], Wave]

_COARSE = 32  # Envelopes are worked out for every so many samples.
_BAR_PARTIALS = (
    (1, 2.76, 5.4, 8.93),  # Glockenspiel.
    (1, 4.0, 9.9),  # Vibraphone and marimba.
    (1, 3.0, 6.2),  # Xylophone.
    (1, 6.1, 17.0),  # A tine.
)


def _partials(random: Random, hz: float, bend: Wave, ratios: Wave, envelopes: Wave) -> Wave:
    cycles = np.cumsum(np.exp2(bend / 12)) * (hz / RATE_HZ)
    turns, samples = (2 * np.pi * cycles).astype(np.float32), np.zeros(len(bend), np.float32)
    for ratio, envelope in zip(ratios, envelopes.astype(np.float32), strict=True):
        heard = np.flatnonzero(np.abs(envelope) > 1e-5 * envelopes.max())
        if len(heard) and ratio * hz * 2 ** (bend.max() / 12) < 0.48 * RATE_HZ:
            size = np.repeat(envelope[: heard[-1] + 1], _COARSE)[: len(bend)]
            phase = np.float32(ratio) * turns[: len(size)] + np.float32(random.normal(0, 0.5))
            samples[: len(size)] += size * np.sin(phase)
    return np.asarray(samples / (np.abs(samples).max() + 1e-9))


def _attack(random: Random, samples: Wave, rise_s: float, noise: float, noise_hz: float) -> Wave:
    start = samples[: count(0.03)]
    time = np.arange(len(start)) / RATE_HZ
    burst = resonate(random.standard_normal(len(start)), noise_hz, noise_hz)
    start *= np.minimum(1, time / rise_s)
    start += noise * burst / (np.abs(burst).max() + 1e-9) * np.exp(-time / 0.004)
    return samples


def string_tone(random: Random) -> Tone:
    """From a ukulele's dull thump to an electric guitar's long ring, or a mandolin's course."""
    slope, where = random.uniform(0.3, 1.8), random.uniform(0.08, 0.35)
    fall_db_per_s, dulling = log_uniform(random, 3, 45), log_uniform(random, 0.03, 0.6)
    stiffness, beating = log_uniform(random, 1e-6, 3e-4), random.uniform(0, 0.8)
    beat_hz = log_uniform(random, 0.1, 1.5)
    rise_s, noise = log_uniform(random, 0.0005, 0.008), log_uniform(random, 0.03, 0.8)
    noise_hz, weak_db = log_uniform(random, 500, 4000), sometimes(random, 0.4, 3, 20)
    hollow = sometimes(random, 0.35, 0.2, 0.8)  # The chance that a note's odd harmonics are weak.

    def tone(pitch: float, bend: Wave) -> Wave:
        number = np.arange(1, 25)[:, None]
        time = np.arange(len(bend) // _COARSE + 1) * (_COARSE / RATE_HZ)
        sizes = (np.abs(np.sin(np.pi * number * where * random.uniform(0.9, 1.1))) + 0.05) * gain(
            random.normal(0, 3, number.shape) - weak_db * (number == 1)
        )
        sizes[:6:2] *= gain(-sometimes(random, hollow, 5, 20))
        falls = fall_db_per_s * (1 + dulling * (number - 1)) * random.lognormal(0, 0.3, sizes.shape)
        falls[0] *= 1 + sometimes(random, 0.35, 0.5, 4)  # The second harmonic outlasts the first.
        early_db = random.uniform(0, 10) * np.expm1(-time / 0.15)
        beats = np.cos(2 * np.pi * beat_hz * number * random.uniform(0.5, 1.3, sizes.shape) * time)
        envelopes = sizes * number**-slope * gain(early_db - falls * time) * (1 + beating * beats)
        ratios = number[:, 0] * np.sqrt(1 + stiffness * (number[:, 0] ** 2 - 1))
        samples = _partials(random, hz_of(pitch), bend, ratios, envelopes)
        return _attack(random, samples, rise_s, noise, noise_hz)

    return tone


def piano_tone(random: Random) -> Tone:
    """Stiff strings that beat. The lowest have little fundamental, and the highest knock."""
    where, slope = random.uniform(0.1, 0.14), random.uniform(0.5, 1.5)
    stiffness, corner_hz = log_uniform(random, 5e-5, 4e-4), random.uniform(40, 160)
    fall_db_per_s, stretch = log_uniform(random, 6, 22), random.uniform(0, 0.3)
    noise, noise_hz = log_uniform(random, 0.05, 0.6), log_uniform(random, 200, 2000)

    def tone(pitch: float, bend: Wave) -> Wave:
        number, hz = np.arange(1, 41)[:, None], hz_of(pitch + stretch * ((pitch - 64) / 44) ** 3)
        time = np.arange(len(bend) // _COARSE + 1) * (_COARSE / RATE_HZ)
        sizes = (np.abs(np.sin(np.pi * number * where)) + 0.05) * number**-slope
        sizes *= gain(random.normal(0, 4, number.shape))
        sizes /= np.hypot(1, (corner_hz / hz / number) ** 3)
        falls = fall_db_per_s * (0.4 + (number * hz / 600) ** 1.2)
        beats = np.cos(2 * np.pi * number * hz * random.uniform(0.0002, 0.002, sizes.shape) * time)
        envelopes = sizes * gain(-falls * time) * (1 + random.uniform(0, 0.6) * beats)
        bent = stiffness * 2 ** (max(0, pitch - 45) / 9)
        ratios = number[:, 0] * np.sqrt(1 + bent * (number[:, 0] ** 2 - 1))
        samples = _partials(random, hz, 0 * bend, ratios, envelopes)
        return _attack(random, samples, 0.002, noise * (1 + max(0, pitch - 72) / 12), noise_hz)

    return tone


def bar_tone(random: Random) -> Tone:
    """A bar or a tine, whose overtones are not harmonic."""
    ratios = np.array(pick(random, _BAR_PARTIALS), float)
    ratios[1:] *= random.normal(1, 0.02, len(ratios) - 1)
    order = np.arange(len(ratios))[:, None]
    sizes_db = -order * random.uniform(1, 14) + random.normal(0, 3, order.shape)
    falls = log_uniform(random, 6, 90) * (1 + order * log_uniform(random, 0.2, 3))
    motor, motor_hz = sometimes(random, 0.2, 0.1, 0.5), random.uniform(3, 8)
    rise_s, noise = log_uniform(random, 0.0002, 0.003), log_uniform(random, 0.02, 0.6)

    def tone(pitch: float, bend: Wave) -> Wave:
        time = np.arange(len(bend) // _COARSE + 1) * (_COARSE / RATE_HZ)
        envelopes = gain(sizes_db + random.normal(0, 2, order.shape) - falls * time)
        envelopes *= 1 + motor * np.sin(2 * np.pi * motor_hz * time + random.uniform(0, 7))
        samples = _partials(random, hz_of(pitch), 0 * bend, ratios, envelopes)
        return _attack(random, samples, rise_s, noise, 1500)

    return tone


def bank_tone(random: Random, bank: Bank) -> Tone:
    def tone(pitch: float, bend: Wave) -> Wave:
        index = np.argmin(np.abs(bank.pitches - pitch + random.normal(0, 1.0)))
        sound = bank.notes[index]
        speed = np.exp2((pitch - bank.pitches[index] + bend) / 12) * (BANK_RATE_HZ / RATE_HZ)
        position = np.cumsum(speed)
        fade = np.clip((len(sound) - position) / (0.1 * BANK_RATE_HZ), 0, 1)
        return np.asarray(np.interp(position, np.arange(len(sound)), sound) * fade)

    return tone
