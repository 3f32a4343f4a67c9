"""Ways of playing that change a note's sound. Each reworks some notes of a finished clip."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import signal

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .clip import (
    Clip,
    Random,
    Wave,
    count,
    gain,
    log_uniform,
    pick,
    resonate,
    rms,
    sometimes,
    wander,
)
from .synthetic import oscillate


def _some_notes(
    random: Random, clip: Clip, shortest_s: float, tail_s: float = 0.0
) -> Iterator[tuple[int, Wave, Wave]]:
    """Each one's index, its part of the clip's samples, to be changed in place, and their ages."""
    chance = random.uniform(0.25, 1)  # If all had it, the network would need a first one to go by.
    for index, (onset_s, offset_s, _) in enumerate(clip.notes):
        next_s = clip.notes[index + 1 :, 0].min(initial=np.inf)
        part = clip.samples[count(onset_s) : count(min(offset_s + tail_s, next_s))]
        if len(part) > count(shortest_s + tail_s) and random.random() < chance:
            yield index, part, np.arange(len(part)) / RATE_HZ


def _edges(age_s: Wave, ramp_s: float) -> Wave:
    return np.asarray(np.clip(np.minimum(age_s, age_s[-1] - age_s) / ramp_s, 0, 1))


def _harmonic(samples: Wave, pitch: float, number: int) -> Wave:
    """A comb filter, which keeps only this harmonic and its multiples."""
    index, delay = np.arange(len(samples)), RATE_HZ / hz_of(pitch) / number
    echoes = [np.interp(index - step * delay, index, samples) for step in range(number)]
    return np.asarray(np.mean(echoes, axis=0))


def _faint_tone(random: Random, pitch: float, length: int) -> Wave:
    number = np.arange(1, random.choice((2, 4, 8, 16)))
    sizes = number ** -random.uniform(0.5, 2) * np.exp(7j * random.random(len(number)))
    return oscillate(np.full(length, pitch), sizes)


def flutter_tongue(random: Random, clip: Clip) -> Clip:
    """A rolled "r" beats in the breath, and may bring in the octave below."""
    rate_hz, depth = random.uniform(17, 33), random.uniform(0.5, 1)
    below, breath = sometimes(random, 0.5, 0.03, 0.35), sometimes(random, 0.7, 0.02, 0.35)
    rough = sometimes(random, 0.6, 0.08, 0.5)
    for index, part, age_s in _some_notes(random, clip, 0.25):
        pitch, level = clip.notes[index, 2], rms(part)
        turns = np.cumsum(rate_hz * (1 + 0.1 * wander(random, len(part), 8))) / RATE_HZ
        beat = np.abs(np.sin(np.pi * turns + random.uniform(0, 4))) ** random.uniform(0.7, 3)
        noise = resonate(random.standard_normal(len(part)), log_uniform(random, 300, 2500), 900)
        extra = below * _faint_tone(random, pitch - 12, len(part)) + breath * noise / rms(noise)
        lower = signal.butter(2, hz_of(pitch) / 2 * np.array((0.88, 1.12)), "bandpass", fs=RATE_HZ)
        rumble = signal.lfilter(*lower, random.standard_normal(len(part)))
        extra += rough * rumble / rms(rumble)
        part += level * extra * _edges(age_s, 0.03)
        late = 0.01 * sometimes(random, 0.6, 0.1, 1) * RATE_HZ / rate_hz * beat  # The pitch beats.
        part[:] = np.interp(np.arange(len(part)) - late, np.arange(len(part)), part)
        part *= 1 - depth * beat * _edges(age_s, 0.02)
    return clip


def amplitude_vibrato(random: Random, clip: Clip) -> Clip:
    """The level swings smoothly, as a room makes it under a vibrato. It strikes no new note."""
    rate_hz, depth = (
        pick(random, (random.uniform(4, 8), random.uniform(17, 32))),
        random.uniform(0.4, 0.85),
    )
    for _, part, age_s in _some_notes(random, clip, 0.3):
        swing = np.sin(2 * np.pi * rate_hz * age_s + random.uniform(0, 7))
        part *= 1 + depth * swing * _edges(age_s, 0.02)
    return clip


def bowed_harmonics(random: Random, clip: Clip) -> Clip:
    """The open string sounds while the bow bites, before the harmonic speaks."""
    for index, part, age_s in _some_notes(random, clip, 0.25):
        lasts = np.exp(-((age_s / random.uniform(0.04, 0.14)) ** random.choice((1, 2, 4))))
        pitch = clip.notes[index, 2] - random.choice((12, 12, 19.02, 19.02, 24))
        string = _faint_tone(random, pitch, len(part)) * rms(part) * gain(-random.uniform(4, 22))
        part *= 1 - sometimes(random, 0.6, 0.3, 1) * lasts
        part += string * lasts * _edges(age_s, 0.008) * (pitch > 30)
    return clip


def period_doubling(random: Random, clip: Clip) -> Clip:
    """A mild creak: as a note begins, every second cycle is a little weaker."""
    most = random.uniform(0.3, 1)
    for index, part, age_s in _some_notes(random, clip, 0.3):
        turns = np.pi * hz_of(clip.notes[index, 2]) * age_s + random.uniform(0, 7)
        lasts = np.clip(
            (random.uniform(0.05, 0.15) - age_s) / log_uniform(random, 0.005, 0.05), 0, 1
        )
        part *= 1 + most * random.uniform(0.5, 1) * lasts * np.sin(turns)
    return clip


def touched_harmonics(random: Random, clip: Clip) -> Clip:
    """A finger touches a ringing string at its middle. That is a new note, an octave up."""
    notes, added = clip.notes.copy(), []
    for index, part, age_s in _some_notes(random, clip, 0.6, tail_s=0.1):
        onset_s, offset_s, pitch = notes[index]
        touch_s = random.uniform(0.3, min(2.0, age_s[-1] - 0.35))
        touched = np.clip((age_s - touch_s) / log_uniform(random, 0.004, 0.05), 0, 1)
        harmonic = _harmonic(part, pitch, 2) * gain(random.uniform(-5, 1))
        part += touched * (harmonic - part)
        notes[index, 1] = onset_s + touch_s
        added.append((onset_s + touch_s, offset_s, pitch + 12))
    notes = np.vstack([notes, *added])
    return replace(clip, notes=notes[np.argsort(notes[:, 0])])


def weak_fundamental(random: Random, clip: Clip) -> Clip:
    """A tuba's or a bass's odd harmonics are weak, and come and go, so it seems an octave up."""
    most_db = random.uniform(8, 24)
    for index, part, age_s in _some_notes(random, clip, 0.1):
        weak_db = most_db * np.clip(random.uniform(0.4, 1) + wander(random, len(part), 2) / 4, 0, 1)
        share = (1 - gain(-weak_db)) * _edges(age_s, 0.01)
        part += share * (_harmonic(part, clip.notes[index, 2], 2) - part)
    return clip


def rough_bowing(random: Random, clip: Clip) -> Clip:
    """In a long note the bow swells, scratches and lets the string's overtones come and go."""
    swell_db, wolf = random.uniform(1, 4.5), sometimes(random, 0.6, 0.1, 0.45)
    for index, part, age_s in _some_notes(random, clip, 0.45):
        inside, length = _edges(age_s, 0.15), len(part)
        hollow = np.clip(wolf * wander(random, length, log_uniform(random, 2, 14)), -0.5, 0.9)
        part += inside * hollow * (_harmonic(part, clip.notes[index, 2], 2) - part)
        part *= gain(inside * swell_db * wander(random, length, log_uniform(random, 1.5, 7)))
        noise = resonate(random.standard_normal(length), log_uniform(random, 200, 3000), 1200)
        scratch = np.maximum(0, wander(random, length, 9) - 0.8) * gain(-random.uniform(8, 26))
        part += inside * scratch * noise * (rms(part) / rms(noise))
    return clip
