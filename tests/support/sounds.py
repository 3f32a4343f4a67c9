"""Synthetic sound for tests: float32 tones with a few harmonics, and phrases made of them."""

import numpy as np
import soundfile

from pitchwire.engine.music import hz_of

RATE_HZ = 48_000
HARMONICS = (1.0, 0.5, 0.3, 0.15)
ATTACK_S, RELEASE_S = 0.005, 0.02  # Short, but long enough not to click.


def silence(seconds, rate_hz=RATE_HZ):
    return np.zeros(round(seconds * rate_hz), np.float32)


def noise(seconds, rate_hz=RATE_HZ, level_db=-60.0, seed=0):
    """White noise of this RMS level."""
    samples = np.random.default_rng(seed).standard_normal(round(seconds * rate_hz))
    return (samples * 10 ** (level_db / 20)).astype(np.float32)


def tone(note, seconds, rate_hz=RATE_HZ, *, level_db=-12.0, harmonics=HARMONICS, vibrato_cents=0):
    """A MIDI note, which may have a fraction, that peaks at no more than `level_db`."""
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz
    hz = hz_of(note) * 2 ** (vibrato_cents / 1200 * np.sin(2 * np.pi * 5.5 * time_s))
    phase = 2 * np.pi * np.cumsum(hz) / rate_hz
    wave = sum(
        weight * np.sin(number * phase)
        for number, weight in enumerate(harmonics, 1)
        if number * hz_of(note) < rate_hz / 2
    )
    envelope = np.clip(np.minimum(time_s / ATTACK_S, (seconds - time_s) / RELEASE_S), 0, 1)
    return (wave * envelope * 10 ** (level_db / 20) / sum(harmonics)).astype(np.float32)


def framed(sound):
    return np.concatenate([silence(0.2), sound, silence(0.2)])


def phrase(notes, rate_hz=RATE_HZ, *, note_s=0.3, rest_s=0.1, **tone_options):
    """A rest, then each note with a rest after it: note i starts at rest_s + i(note_s + rest_s)."""
    rest = silence(rest_s, rate_hz)
    tones = [tone(note, note_s, rate_hz, **tone_options) for note in notes]
    return np.concatenate([rest, *(part for each in tones for part in (each, rest))])


def write(path, samples, rate_hz=RATE_HZ, **soundfile_options):
    """Save the samples in the format that the extension names, and return the path."""
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, rate_hz, **soundfile_options)
    return path
