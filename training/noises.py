"""Sounds that are no notes."""

from collections.abc import Sequence

import numpy as np
from scipy import fft, signal

from pitchwire.engine.timebase import RATE_HZ

from .acoustics import colour
from .clip import (
    Clip,
    Random,
    Wave,
    add_at,
    count,
    gain,
    log_uniform,
    pick,
    resonate,
    rms,
    sometimes,
    wander,
)


def hiss(random: Random, length: int) -> Wave:
    size = fft.next_fast_len(length, real=True)
    hz = np.fft.rfftfreq(size, 1 / RATE_HZ)
    slope_db = -random.choice((0, 3, 3, 6, 9)) * np.log2(np.maximum(hz, 30))
    shape = gain(slope_db + colour(random, hz, random.uniform(0, 4)))
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(size)) * shape, size)[:length]
    return np.asarray(noise / (noise.std() + 1e-30))


def hum(random: Random, length: int) -> Wave:
    """Mains hum or buzz. It may come on late, and swell as hands leave the strings."""
    number = np.arange(1, random.choice((2, 4, 6, 13, 30)))
    sizes = number ** -random.uniform(0.3, 2) * gain(random.normal(0, 6, len(number)))
    spectrum = np.zeros(RATE_HZ // 2 + 1, complex)
    spectrum[number * random.choice((50, 60, 50, 60, 100, 120))] = sizes * np.exp(
        7j * random.random(len(number))
    )
    second = np.fft.irfft(spectrum)
    sound = np.resize(second / second.std(), length)
    if start_s := sometimes(random, 0.65, 0.2, 6):
        age_s = np.maximum(0, np.arange(length) / RATE_HZ - start_s)
        sound *= np.minimum(1, age_s / log_uniform(random, 0.005, 0.5))
    swell_db = sometimes(random, 0.5, 1, 6) * np.clip(2 * wander(random, length, 2), -1, 1)
    return np.asarray(sound * gain(swell_db))


def crowd(random: Random, length: int, voices: Sequence[Clip]) -> Wave:
    """Scraps of many voices at once."""
    crowd = np.zeros(length)
    for _ in range(length * random.integers(40, 90) // RATE_HZ):
        voice = pick(random, voices).samples
        size = count(random.uniform(0.1, 0.3))
        first, last = random.uniform(0.55, 1.15, 2)
        glide = np.cumsum(np.linspace(first, last, size)).astype(int)
        scrap = voice[random.integers(len(voice) - 2 * size) + glide] * np.hanning(size)
        add_at(crowd, scrap, int(random.integers(-size, length)))
    return crowd / rms(crowd)


def handling(random: Random) -> Wave:
    """A breath, a squeak of a string, or a knock or key click."""
    kind = random.choice(("breath", "squeak", "knock"), p=(0.3, 0.25, 0.45))
    length = count(log_uniform(random, 0.06, 0.9) if kind != "knock" else 0.2)
    time, noise = np.arange(length) / RATE_HZ, random.standard_normal(length)
    if kind == "knock":
        noise *= np.exp(-time / log_uniform(random, 0.0005, 0.015))
        bands = [(log_uniform(random, 60, 4000), log_uniform(random, 18, 400)) for _ in range(5)]
    else:
        if kind == "squeak":
            pace_hz = log_uniform(random, 5, 25)
            rate_hz = log_uniform(random, 300, 2000) * np.exp2(
                0.7 * wander(random, length, pace_hz)
            )
            noise = log_uniform(random, 0.3, 2) * noise + signal.sawtooth(
                2 * np.pi * np.cumsum(rate_hz) / RATE_HZ
            )
        noise *= np.hanning(length) ** random.uniform(0.3, 2) * gain(3 * wander(random, length, 30))
        bands = [(log_uniform(random, 200, 5000), log_uniform(random, 60, 1200)) for _ in range(4)]
    parts = [resonate(np.diff(noise), *band) for band in bands[: random.integers(1, 6)]]
    sound = np.sum([part / rms(part) * random.uniform(0.2, 1) for part in parts], axis=0)
    return np.asarray(sound / np.abs(sound).max())


def metronome(random: Random, length: int) -> Wave:
    """Its clicks peak at 1."""
    since = np.arange(length) / RATE_HZ % random.uniform(0.3, 1.0)
    click = np.sin(2 * np.pi * log_uniform(random, 600, 3000) * since)
    return np.asarray(click * np.exp(-since / log_uniform(random, 0.002, 0.012)))


def beeps(random: Random, clip: Clip) -> Wave:
    """A phone or a watch, during some of the longer notes."""
    sound = np.zeros(len(clip.samples))
    for onset_s, offset_s, _ in clip.notes:
        if offset_s - onset_s > 0.5 and random.random() < 0.5:
            time = np.arange(count(random.uniform(0.04, 0.25))) / RATE_HZ
            start = count(random.uniform(onset_s + 0.15, offset_s - 0.25))
            level = np.abs(clip.samples[start : start + len(time)]).max(initial=0)
            beep = np.sin(2 * np.pi * log_uniform(random, 900, 4000) * time)
            add_at(sound, beep * level * gain(-random.uniform(4, 25)), start)
    return sound
