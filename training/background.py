"""Music that is not the player's: a backing track, a neighbour, a synth or an open string."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import signal

from pitchwire.engine.timebase import RATE_HZ

from .clip import Clip, Random, Wave, add_at, count, gain, log_uniform, loudness, pick, sometimes
from .noises import handling
from .synthetic import oscillate


def with_rest(random: Random, clip: Clip, after_s: float, rest_s: float) -> Clip:
    """The clip with a rest put in, after the first note that ends later than `after_s`."""
    notes, length = clip.notes, len(clip.samples)
    later = np.flatnonzero(notes[:-1, 1] > after_s)
    if not len(later):
        return clip
    last = later[0]
    stop_s = min(notes[last, 1], notes[last + 1, 0])
    start_s = max(0.0, notes[last + 1, 0] - clip.lead_s - 0.005 * clip.is_recorded)
    before, after = clip.samples[: count(stop_s)].copy(), clip.samples[count(start_s) :].copy()
    before *= np.minimum(1, np.arange(len(before))[::-1] / count(log_uniform(random, 0.02, 0.1)))
    after *= np.minimum(1, np.arange(len(after)) / count(0.005))
    samples = np.concatenate([before, np.zeros(count(rest_s + start_s - stop_s + 0.1)), after])
    notes = notes.copy()
    notes[last, 1] = stop_s
    notes[last + 1 :, :2] += rest_s + 0.1
    samples = np.pad(samples, (0, max(0, length - len(samples))))[:length]
    return replace(clip, samples=samples, notes=notes[notes[:, 0] < length / RATE_HZ])


def _part(random: Random, samples: Wave, length: int) -> Wave:
    """Some of a sound, in another key."""
    speed = 2 ** (random.integers(-5, 4) / 12)
    position = (random.integers(len(samples)) + speed * np.arange(length)) % len(samples)
    return np.asarray(np.interp(position, np.arange(len(samples)), samples) / loudness(samples))


def _drums(random: Random, length: int) -> Wave:
    kit, beat = [handling(random) for _ in range(3)], count(random.uniform(0.15, 0.4))
    sound = np.zeros(length)
    for start in range(0, length, beat):
        add_at(sound, pick(random, kit)[:beat] * gain(random.normal(0, 3)), start)
    return sound / loudness(sound)


def backing_track(
    random: Random, length: int, mixes: Sequence[Wave], parts: Sequence[Clip]
) -> Wave:
    """A recorded mix, or a band of single parts."""
    if mixes and random.random() < 0.45:
        return _part(random, pick(random, mixes), length)
    band = [
        _part(random, pick(random, parts).samples, length) for _ in range(random.integers(2, 7))
    ]
    band += [_drums(random, length)] * (random.random() < 0.5)
    return np.asarray(np.sum([part * gain(random.normal(0, 3)) for part in band], axis=0))


def neighbour(random: Random, length: int, parts: Sequence[Clip]) -> Wave:
    """One voice or instrument, perhaps through a wall."""
    sound = _part(random, pick(random, parts).samples, length)
    if wall_hz := sometimes(random, 0.4, 400, 3000):
        sound = signal.lfilter(*signal.butter(2, wall_hz, fs=RATE_HZ), sound)
    return np.asarray(sound)


def _spectrum(random: Random) -> Wave:
    number = np.arange(1, random.choice((2, 5, 13, 30)))
    return np.asarray(number ** -random.uniform(0.8, 2.5) * np.exp(7j * random.random(len(number))))


def loudspeaker(random: Random, clip: Clip) -> Wave:
    """The synth that the notes drive, with a long release."""
    sound, harmonics = np.zeros(len(clip.samples)), _spectrum(random)
    shift, release_s = random.choice((-24, -12, -12, 0, 0, 7, 12)), log_uniform(random, 0.05, 0.5)
    for onset_s, offset_s, pitch in clip.notes:
        time = np.arange(count(offset_s - onset_s + 4 * release_s)) / RATE_HZ
        note = oscillate(np.full(len(time), min(108, round(pitch) + shift)), harmonics)
        note *= np.exp(-np.maximum(0, time - offset_s + onset_s) / release_s)
        add_at(sound, note, count(onset_s + random.uniform(0.02, 0.06)))
    return sound


def open_strings(random: Random, clip: Clip) -> Wave:
    """They ring in sympathy, from the first note on."""
    time = np.arange(len(clip.samples)) / RATE_HZ
    last_s = clip.notes[np.maximum(0, np.searchsorted(clip.notes[:, 0], time) - 1), 0]
    fading = gain(-sometimes(random, 0.6, 1, 10) * np.maximum(0, time - last_s))
    pole = np.exp(-1 / count(log_uniform(random, 0.01, 0.3)))
    level = signal.lfilter([1 - pole], [1, -pole], fading * (time > clip.notes[0, 0]))
    sound = np.zeros(len(time))
    for _ in range(random.choice((1, 1, 2))):
        pitch = np.clip(round(np.median(clip.notes[:, 2])) - random.integers(30), 28, 70)
        sound += oscillate(np.full(len(time), pitch), _spectrum(random))
    return np.asarray(sound * level)
