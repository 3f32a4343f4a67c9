"""Sounds made from nothing: oscillators, and a source-filter singer."""

from itertools import pairwise

import numpy as np
from scipy import signal
from scipy.ndimage import uniform_filter1d

from pitchwire.engine.timebase import RATE_HZ

from .clip import Clip, Random, Wave, add_at, count, gain, log_uniform, resonate, rms, wander
from .melody import Written, compose

_TABLE = 2048
_VOWELS_HZ = (
    (730, 1090, 2440),
    (530, 1840, 2480),
    (290, 2250, 3000),
    (520, 850, 2410),
    (320, 870, 2240),
    (660, 1720, 2410),
)
_MURMURS_HZ = ((260, 1300, 2500), (340, 1100, 2800))  # As of "n" and of "l".


def oscillate(pitch: Wave, harmonics: Wave) -> Wave:
    """Leaves out the harmonics that would alias."""
    hz = 440 * np.exp2((pitch - 69) / 12)
    kept = harmonics[: max(1, int(0.48 * RATE_HZ / hz.max()))]
    table = np.fft.irfft(np.concatenate([[0], kept]), _TABLE)
    phase = np.cumsum(hz) * (_TABLE / RATE_HZ) % _TABLE
    cycle = np.append(table, table[0]) / rms(table)
    return np.asarray(np.interp(phase, np.arange(_TABLE + 1), cycle))


def _smooth(curve: Wave, seconds: float) -> Wave:
    return np.asarray(uniform_filter1d(curve, count(seconds), mode="nearest"))


def _span(start_s: float, end_s: float) -> slice:
    return slice(max(0, round(start_s * RATE_HZ)), max(0, round(end_s * RATE_HZ)))


def _steps(melody: list[Written], length: int) -> tuple[Wave, Wave]:
    """The pitch and the amplitude as written. In a rest, the pitch is already the next note's."""
    pitch, amplitude = np.full(length, melody[-1].pitch), np.zeros(length)
    last_end_s = 0.0
    for note in melody:
        change_s = (last_end_s + note.start_s) / 2
        pitch[_span(change_s, length)] = note.pitch
        played = pitch[_span(note.start_s, note.end_s)]
        played += note.slid(np.arange(len(played)) / RATE_HZ)
        amplitude[_span(note.start_s, note.end_s)] = gain(note.level_db)
        last_end_s = note.end_s
    return pitch, amplitude


def oscillator(random: Random, seconds: float) -> Clip:
    """A whistle, a synthesiser or a test tone."""
    low = int(random.integers(19, 90))
    high = min(108, low + int(random.integers(12, 40)))
    melody = compose(random, seconds, low, high, (0.35, 0.1, 0.55), 0.08, 0.05)
    stretch = random.choice((1, 1, 2.5))
    for note in melody:
        note.start_s, note.end_s = stretch * note.start_s, stretch * note.end_s
    for before, note in pairwise(melody):
        before.end_s -= random.uniform(0.012, 0.03) if note.joint == "tongued" else 0
    length = count(seconds)
    time = np.arange(length) / RATE_HZ
    pitch, amplitude = _steps(melody, length)
    pitch = _smooth(pitch, log_uniform(random, 0.006, 0.09) * (random.random() < 0.7))
    swing = np.sin(2 * np.pi * random.uniform(4, 7.5) * time)
    pitch += random.choice((0, random.uniform(0.1, 0.7))) * swing
    if random.random() < 0.5:
        amplitude = np.sign(amplitude)
    amplitude = _smooth(amplitude, log_uniform(random, 0.0005, 0.012))
    source = "sustained"
    if random.random() < 0.25:
        source, decay_s = "plucked", log_uniform(random, 0.15, 1.5)
        for note in melody:
            part = amplitude[_span(note.start_s, note.end_s)]
            part *= np.exp(-time[: len(part)] / decay_s)
            note.end_s = min(note.end_s, note.start_s + 5 * decay_s)
    number = np.arange(1, random.choice((1, 1, 3, 5, 8, 20, 60)) + 1)
    harmonics = number ** -random.uniform(0.3, 2) * gain(random.normal(0, 3, len(number)))
    phases = np.exp(2j * np.pi * random.random(len(number)) * random.integers(2))
    notes = np.array([(note.start_s, note.end_s, note.pitch) for note in melody])
    source = source if random.random() < 0.7 else "voice"
    samples = oscillate(pitch, harmonics * phases)
    if random.random() < 0.1:  # Another reed or pipe sounds faintly.
        faint = oscillate(pitch + random.choice((-12, -12, -5, 12)), harmonics * phases)
        samples += faint * gain(-random.uniform(20, 35))
    return Clip(samples * amplitude, notes, source)


def _sung_pitch(random: Random, melody: list[Written], written: Wave) -> Wave:
    length = len(written)
    time = np.arange(length) / RATE_HZ
    glide_s, scoop = log_uniform(random, 0.025, 0.1), log_uniform(random, 0.1, 1.5)
    pitch = _smooth(_smooth(written, glide_s), glide_s / 2)
    pitch += random.uniform(0, 0.5) * (pitch - _smooth(pitch, 0.15))  # Overshoot.
    depth, rate_hz = random.choice((0, random.uniform(0.1, 0.9))), random.uniform(4.5, 6.8)
    for note in melody:
        part = pitch[_span(note.start_s, note.end_s)]
        age, length_s = time[: len(part)], note.end_s - note.start_s
        if note.joint != "slurred":
            settle_s = min(log_uniform(random, 0.015, 0.07), length_s / 5)
            part += scoop * random.normal(-0.8, 0.7) * np.exp(-age / settle_s)
        grown = np.clip(age / random.uniform(0.03, 0.4), 0, 1)
        part += depth * grown * np.sin(2 * np.pi * rate_hz * age + random.uniform(0, 7))
    jitter = wander(random, length, 150) * log_uniform(random, 0.01, 0.12)
    return _smooth(pitch, 0.008) + jitter + wander(random, length, 6) * random.uniform(0.02, 0.15)


def _creak(random: Random, melody: list[Written], pitch: Wave) -> Wave:
    """A gain that weakens or drops every second or third pulse, as some notes begin."""
    cycles = np.cumsum(440 * np.exp2((pitch - 69) / 12)) / RATE_HZ
    pulse, gains = (cycles + 0.5).astype(int), np.ones(len(pitch))
    for note in melody:
        if note.joint != "slurred" and random.random() < 0.7:
            length_s = min(random.uniform(0.04, 0.16), (note.end_s - note.start_s) / 2)
            span = _span(note.start_s - 0.03, note.start_s + length_s)
            is_weak = pulse[span] % random.choice((2, 2, 2, 3)) > 0
            uneven = gain(random.normal(0, random.uniform(0, 3), 997))[pulse[span] % 997]
            gains[span] = (1 - min(1, random.uniform(0.4, 1.3)) * is_weak) * uneven
    return _smooth(gains, 0.001)


def singer(random: Random, seconds: float, creaks: bool = False) -> Clip:
    """From a bass to a child. A note begins at its vowel, as the singing corpus has it."""
    low = int(random.integers(38, 68))
    melody = compose(random, seconds, low, low + 17, (0.2, 0.55, 0.25), 0.15, 0.08)
    length = count(seconds)
    written, amplitude = _steps(melody, length)
    pitch = _sung_pitch(random, melody, written)
    vowels = [_VOWELS_HZ[index] for index in random.choice(len(_VOWELS_HZ), 3)]
    shapes = [*vowels, _MURMURS_HZ[random.integers(2)]]
    shape, hiss = np.zeros(length, int), np.zeros(length)
    chances, vowel = random.dirichlet((1.0, 0.7, 0.5)), 0
    for note in melody:
        if note.joint != "slurred":
            vowel = int(random.integers(3))
        shape[_span(note.start_s, seconds)] = vowel
        if note.joint == "slurred":
            continue
        lead_s = random.uniform(0.03, 0.08)
        lead, consonant = _span(note.start_s - lead_s, note.start_s), random.choice(3, p=chances)
        if consonant == 0:  # Voiced: "la", "na".
            shape[lead], amplitude[lead] = 3, gain(note.level_db - random.uniform(4, 16))
        else:  # A stop or a fricative.
            amplitude[lead] = 0
            burst = random.standard_normal(count(lead_s if consonant == 1 else 0.012))
            burst = resonate(burst, random.uniform(2000, 6500), 2000)
            add_at(hiss, burst / rms(burst) * gain(random.uniform(-30, -8)), lead.stop - len(burst))

    number = np.arange(1, 80)
    glottis = oscillate(pitch, number ** -random.uniform(0.9, 2.2) * (1 + 0j))
    if creaks:
        glottis *= _creak(random, melody, pitch)
    breath = signal.lfilter([1, -0.5], [1], random.standard_normal(length))
    glottis += breath * gain(random.uniform(-55, -24))
    tract, samples = random.uniform(0.9, 1.1) + (low - 40) / 90, np.zeros(length)
    blend_s = log_uniform(random, 0.008, 0.04)
    for index, formants in enumerate(shapes):
        voiced = glottis
        for hz in formants:
            voiced = resonate(voiced, hz * tract, (70 + hz / 20) * (2.5 if index == 3 else 1))
        samples += voiced / rms(voiced) * _smooth((shape == index).astype(float), blend_s)
    amplitude = _smooth(amplitude, blend_s) * gain(wander(random, length, 5) * 1.2)
    notes = np.array([(note.start_s - 0.004, note.end_s, note.pitch) for note in melody])
    return Clip(samples * amplitude + hiss, notes, "voice")
