"""Strings, bars and pedals for tests. They share no code with what the weights were fitted to."""

import numpy as np
from scipy import signal

from pitchwire.engine.music import hz_of

from .sounds import RATE_HZ, noise, silence

GUITAR = {"source": "plucked", "lowest_note": "D2", "highest_note": "E6"}


def times(seconds):
    return np.arange(round(seconds * RATE_HZ)) / RATE_HZ


def gain(level_db):
    return 10 ** (np.asarray(level_db) / 20)


def modes(note, seconds, ratios, sizes, falls_db_per_s, bend=0.0):
    """Decaying partials, which peak at -12 dBFS and are damped at the end."""
    time_s = times(seconds)
    phase = 2 * np.pi * np.cumsum(hz_of(note) * 2 ** ((bend + 0 * time_s) / 12)) / RATE_HZ
    wave = sum(
        size * gain(-fall * time_s) * np.sin(ratio * phase)
        for ratio, size, fall in zip(ratios, sizes, falls_db_per_s, strict=True)
    )
    edges = np.clip(np.minimum(time_s / 0.002, (seconds - time_s) / 0.02), 0, 1)
    return (0.25 * wave * edges / np.abs(wave).max()).astype(np.float32)


def string(note, seconds, *, fall_db_per_s=6.0, first_falls=1.0, bend=0.0):
    """`first_falls` is how many times faster than the second harmonic the first one dies."""
    number = np.arange(1, 15)
    falls = fall_db_per_s * (1 + 0.3 * np.maximum(number - 2, 0))
    falls[0] *= first_falls
    sound = modes(note, seconds, number, np.sin(0.55 * number) / number, falls, bend)
    pick = noise(0.004, level_db=-32, seed=round(note))
    sound[: len(pick)] += pick
    return sound


def mix(*timed):
    """From pairs of a time and a sound, with a rest after the last."""
    sound = silence(max(at_s + len(part) / RATE_HZ for at_s, part in timed) + 0.3)
    for at_s, part in timed:
        sound[round(at_s * RATE_HZ) :][: len(part)] += part
    return sound


def in_turn(parts, every_s):
    return mix(*((0.3 + every_s * index, part) for index, part in enumerate(parts)))


def filtered(sound, order, hz, kind):
    sections = signal.butter(order, hz, kind, fs=RATE_HZ, output="sos")
    return signal.sosfilt(sections, sound).astype(np.float32)


def thump(level_db):
    """A hand on the strings."""
    dull = filtered(noise(0.15), 2, 250, "lowpass") * np.exp(-times(0.15) / 0.025)
    return dull / np.abs(dull).max() * gain(level_db)


def chorus(sound):
    index = np.arange(len(sound))
    delay = RATE_HZ * (0.015 + 0.002 * np.sin(2 * np.pi * 0.7 * index / RATE_HZ))
    return sound + 0.8 * np.interp(index - delay, index, sound, left=0)


def distortion(sound):
    return filtered(0.2 * np.tanh(40 * sound), 2, 4500, "lowpass")


def compressor(sound):
    level = np.sqrt(np.abs(filtered(sound**2, 1, 5, "lowpass")))
    return sound * np.maximum(1, level / 0.01) ** -0.75
