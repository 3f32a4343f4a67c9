"""What lies between a player and the engine: a room, noise, a microphone and a gain."""

import numpy as np
from scipy import fft, signal

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .clip import Clip, Random, Wave, add_at, count, gain, log_uniform, resonate, rms, wander


def _room(random: Random) -> Wave:
    """An impulse response, from a booth to a hall that is louder than the direct sound."""
    decay_s = log_uniform(random, 0.2, 2.2)
    time = np.arange(count(min(decay_s, 1.5))) / RATE_HZ
    noise = random.standard_normal(len(time))
    dull = signal.lfilter([0.4], [1, -0.6], noise)
    tail = dull * gain(-60 * time / decay_s) + (noise - dull) * gain(-110 * time / decay_s)
    tail[: count(random.uniform(0.002, 0.025))] = 0
    for _ in range(random.integers(8)):
        tail[count(random.uniform(0.002, 0.06))] += random.normal(0, 5)
    tail *= gain(-random.uniform(-4, 14)) / np.linalg.norm(tail)
    tail[0] = 1
    return np.asarray(tail)


def _colour(random: Random, hz: Wave, size_db: float) -> Wave:
    """A random, smooth frequency response, in dB."""
    octaves = np.log2(np.maximum(hz, 20) / 20)
    points = random.normal(0, size_db, 10) + np.arange(10) * random.normal(0, size_db / 2.5)
    return np.asarray(np.interp(octaves, np.arange(10), points - points.mean()))


def _microphone(random: Random, clip: Clip) -> Wave:
    """The impulse response of a random, minimum-phase equaliser."""
    hz = np.fft.rfftfreq(2048, 1 / RATE_HZ)
    level_db = _colour(random, hz, random.uniform(0, 5))
    if random.random() < 0.25 and len(clip.notes):  # It loses the fundamental.
        corner_hz = min(600, hz_of(np.median(clip.notes[:, 2])) * random.uniform(0.8, 2.2))
        level_db -= np.minimum(30, 10 * np.log10(1 + (corner_hz / (hz + 1)) ** 6))
    if random.random() < 0.2:
        top_hz = hz_of(clip.notes[:, 2].max(initial=60))
        corner_hz = max(1.2 * top_hz, random.choice((3600, log_uniform(random, 1500, 6000))))
        level_db -= np.minimum(70, 10 * np.log10(1 + (hz / corner_hz) ** random.choice((4, 40))))
    cepstrum = np.fft.irfft(np.log(gain(level_db)))
    cepstrum[1:1024] *= 2
    cepstrum[1025:] = 0
    return np.fft.irfft(np.exp(np.fft.rfft(cepstrum)))


def _hiss(random: Random, length: int) -> Wave:
    size = fft.next_fast_len(length, real=True)
    hz = np.fft.rfftfreq(size, 1 / RATE_HZ)
    slope_db = -random.choice((0, 3, 3, 6, 9)) * np.log2(np.maximum(hz, 30))
    shape = gain(slope_db + _colour(random, hz, random.uniform(0, 4)))
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(size)) * shape, size)[:length]
    return np.asarray(noise / (noise.std() + 1e-30))


def _hum(random: Random, length: int) -> Wave:
    number = np.arange(1, random.choice((2, 4, 6, 12, 30)))
    sizes = number ** -random.uniform(0.3, 2) * gain(random.normal(0, 6, len(number)))
    spectrum = np.zeros(RATE_HZ // 2 + 1, complex)
    spectrum[number * random.choice((50, 60))] = sizes * np.exp(7j * random.random(len(number)))
    second = np.fft.irfft(spectrum)
    return np.resize(second / second.std(), length)


def _crowd(random: Random, length: int, voices: list[Clip]) -> Wave:
    """Scraps of many voices at once."""
    crowd = np.zeros(length)
    for _ in range(length * random.integers(40, 90) // RATE_HZ):
        voice = voices[random.integers(len(voices))].samples
        size = count(random.uniform(0.1, 0.3))
        first, last = random.uniform(0.55, 1.15, 2)
        glide = np.cumsum(np.linspace(first, last, size)).astype(int)
        scrap = voice[random.integers(len(voice) - 2 * size) + glide] * np.hanning(size)
        add_at(crowd, scrap, int(random.integers(-size, length)))
    return crowd / rms(crowd)


def _handling(random: Random) -> Wave:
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


def surround(random: Random, clip: Clip, voices: list[Clip]) -> Wave:
    """The clip as some microphone in some room would give it."""
    length = len(clip.samples)
    samples = clip.samples / rms(clip.samples)
    if random.random() < (0.35 if len(clip.notes) else 0.8):
        for _ in range(random.integers(2, 25)):
            size = gain(random.uniform(-30, 2))
            add_at(samples, size * _handling(random), int(random.integers(length)))
    response = _microphone(random, clip) if random.random() < 0.8 else np.ones(1)
    if random.random() < (0.35 if clip.is_recorded else 0.55):
        response = signal.fftconvolve(response, _room(random))
    samples = signal.fftconvolve(samples.astype(np.float32), response.astype(np.float32))[:length]
    samples[np.abs(samples) < 3e-6 * np.abs(samples).max()] = 0  # The FFT's rounding.
    samples /= rms(samples)
    if random.random() < 0.75:
        worst_db = 0 if random.random() < 0.2 else 22
        samples += _hiss(random, length) * gain(-random.uniform(worst_db, worst_db + 38))
    if random.random() < 0.2:
        samples += _hum(random, length) * gain(-random.uniform(15, 50))
    if random.random() < 0.08:
        samples += _crowd(random, length, voices) * gain(-random.uniform(0, 28))
    if random.random() < 0.06:
        limit = np.abs(samples).max() * random.uniform(0.15, 0.8)
        samples = np.clip(samples, -limit, limit)
    return np.asarray(samples * gain(random.uniform(-46, -12)), np.float32)
