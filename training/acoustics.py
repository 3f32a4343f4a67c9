"""Impulse responses of rooms and microphones."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .clip import Clip, Random, Wave, count, gain, log_uniform, pick


def synthetic_room(random: Random, is_hall: bool) -> Wave:
    """An impulse response, from a booth to a hall that is louder than the direct sound."""
    decay_s = random.uniform(1.2, 3.2) if is_hall else log_uniform(random, 0.2, 2.2)
    time = np.arange(count(min(decay_s, 2.2 if is_hall else 1.5))) / RATE_HZ
    noise = random.standard_normal(len(time))
    dull = signal.lfilter([0.4], [1, -0.6], noise)
    tail = dull * gain(-60 * time / decay_s) + (noise - dull) * gain(-110 * time / decay_s)
    tail[: count(random.uniform(0.002, 0.025))] = 0
    for _ in range(random.integers(8)):
        tail[count(random.uniform(0.002, 0.06))] += random.normal(0, 5)
    tail *= gain(-random.uniform(*((-7, 5) if is_hall else (-4, 14)))) / np.linalg.norm(tail)
    tail[0] = 1
    return np.asarray(tail)


def room(random: Random, measured: Sequence[Wave]) -> Wave:
    """Half are measured ones, made larger or smaller, and heard from near or far."""
    if not measured or random.random() < 0.5:
        return synthetic_room(random, is_hall=False)
    tail = signal.resample_poly(pick(random, measured), int(random.integers(15, 27)), 20)
    tail[: count(random.uniform(0.002, 0.008))] = 0
    tail *= gain(-random.uniform(-3, 14)) / np.linalg.norm(tail)
    tail[0] = 1
    return np.asarray(tail)


def colour(random: Random, hz: Wave, size_db: float) -> Wave:
    """A random, smooth frequency response, in dB."""
    octaves = np.log2(np.maximum(hz, 20) / 20)
    points = random.normal(0, size_db, 10) + np.arange(10) * random.normal(0, size_db / 2.5)
    return np.asarray(np.interp(octaves, np.arange(10), points - points.mean()))


def microphone(random: Random, clip: Clip) -> Wave:
    """The impulse response of a random, minimum-phase equaliser."""
    hz = np.fft.rfftfreq(2048, 1 / RATE_HZ)
    level_db = colour(random, hz, random.uniform(0, 5))
    if random.random() < 0.3 and len(clip.notes):  # It loses the fundamental.
        corner_hz = min(600, hz_of(np.median(clip.notes[:, 2])) * random.uniform(0.8, 2.2))
        corner_hz = random.choice((corner_hz, random.uniform(150, 400)))
        level_db -= np.minimum(50, 10 * np.log10(1 + (corner_hz / (hz + 1)) ** 8))
    if random.random() < 0.2:
        top_hz = hz_of(clip.notes[:, 2].max(initial=60))
        corner_hz = max(1.2 * top_hz, random.choice((3600, log_uniform(random, 1500, 6000))))
        level_db -= np.minimum(70, 10 * np.log10(1 + (hz / corner_hz) ** random.choice((4, 40))))
    cepstrum = np.fft.irfft(np.log(gain(level_db)))
    cepstrum[1:1024] *= 2
    cepstrum[1025:] = 0
    return np.fft.irfft(np.exp(np.fft.rfft(cepstrum)))
