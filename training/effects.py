"""Pedals, and a computer that changes the microphone's gain. None of them makes a note."""

import numpy as np
from scipy import signal
from scipy.ndimage import uniform_filter1d

from pitchwire.engine.timebase import RATE_HZ

from .clip import Random, Wave, count, gain, log_uniform, loudness


def chorus(random: Random, samples: Wave) -> Wave:
    index, wet = np.arange(len(samples)), np.zeros(len(samples))
    voices = int(random.integers(1, 3))
    for _ in range(voices):
        rate_hz = log_uniform(random, 0.3, 3)
        depth_s = min(0.005, log_uniform(random, 0.003, 0.02) / (2 * np.pi * rate_hz))
        swing = np.sin(2 * np.pi * rate_hz * index / RATE_HZ + random.uniform(0, 7))
        delay = (random.uniform(0.006, 0.025) + depth_s * swing) * RATE_HZ
        wet += np.interp(index - delay, index, samples, left=0)
    return samples + wet * random.uniform(0.5, 1) / voices


def distortion(random: Random, samples: Wave) -> Wave:
    """A clipper, a little lopsided, and a loudspeaker's dull top."""
    drive, bias = log_uniform(random, 1.5, 25) / loudness(samples), random.uniform(0, 0.3)
    clipped = np.tanh(drive * signal.resample_poly(samples, 2, 1) + bias) - np.tanh(bias)
    cabinet = signal.butter(2, random.uniform(2500, 7000), fs=RATE_HZ)
    return np.asarray(signal.lfilter(*cabinet, signal.resample_poly(clipped, 1, 2)))


def compressor(random: Random, samples: Wave) -> Wave:
    pole = np.exp(-1 / count(log_uniform(random, 0.01, 0.15)))
    level = np.sqrt(signal.lfilter([1 - pole], [1, -pole], samples**2))
    over = np.maximum(1, level / (loudness(samples) * gain(-random.uniform(10, 28))))
    return np.asarray(samples * over ** -random.uniform(0.5, 0.9))


def automatic_gain(random: Random, length: int) -> Wave:
    """A gain that moves in steps."""
    steps = np.cumsum(random.random(length) < log_uniform(random, 0.5, 4) / RATE_HZ)
    levels_db = random.uniform(-1, 1, steps[-1] + 1) * random.uniform(3, 9)
    ramp = count(log_uniform(random, 0.001, 0.08))
    return np.asarray(gain(uniform_filter1d(levels_db[steps], ramp, mode="nearest")))
