"""Labelled recordings of real playing, and excerpts of them in other keys."""

from dataclasses import dataclass, field

import numpy as np
import soundfile
from scipy import signal

from pitchwire.engine.timebase import RATE_HZ

from .banks import BANK_RATE_HZ
from .chords import strums
from .clip import Chords, Clip, Random, Wave, count, delayed, rms, sometimes, wander
from .corpus import Recording
from .melody import detuning

# People mark an onset this long after it can first be heard. `pjs` marks the vowel.
_LEADS_S = {"voice": 0.03, "plucked": 0.012, "sustained": 0.022}
_VOWEL_LEAD_S = 0.045
_SEMITONES = {"voice": (-5, 6), "plucked": (-9, 7), "sustained": (-7, 10)}
_SHORTEST_S = 50  # A shorter recording is repeated.
_PLUCKED_SETS = ("guitarset", "riff")


@dataclass
class Performance:
    samples: Wave  # At the banks' rate.
    notes: Wave
    source: str
    lead_s: float
    chords: Chords = field(default_factory=dict)


def read_performance(recording: Recording, is_strummed: bool = False) -> Performance:
    samples, rate_hz = soundfile.read(recording.audio)
    samples = signal.resample_poly(samples, BANK_RATE_HZ, rate_hz)
    source = "plucked" if is_strummed or recording.set_name in _PLUCKED_SETS else "sustained"
    source = "voice" if recording.preset == "voice" else source
    lead_s = _VOWEL_LEAD_S if recording.set_name == "pjs" else _LEADS_S[source]
    length_s = len(samples) / BANK_RATE_HZ
    rounds = range(int(np.ceil(_SHORTEST_S / length_s)))
    notes, chords = strums(recording.notes()) if is_strummed else (recording.notes(), {})
    notes = np.concatenate([delayed(notes, n * length_s) for n in rounds])
    samples = np.tile(samples / rms(samples), len(rounds)).astype(np.float32)
    return Performance(samples, notes, source, lead_s, chords)


def excerpt(random: Random, performance: Performance, seconds: float) -> Clip:
    """Played faster or slower, like a tape, and at times with a vibrato that it did not have."""
    semitones = random.integers(*_SEMITONES[performance.source], endpoint=True) + detuning(random)
    length = 2 * count(seconds)
    time = np.arange(length) / BANK_RATE_HZ
    speed = np.full(length, 2 ** (semitones / 12))
    if depth := sometimes(random, 0.15, 0.1, 0.5):
        swell = np.clip(0.5 + wander(random, length, 0.5), 0, 1)
        speed *= np.exp2(depth / 12 * swell * np.sin(2 * np.pi * random.uniform(4.5, 7) * time))
    position = np.cumsum(speed)
    spare = len(performance.samples) - position[-1]
    position += np.clip(random.uniform(-0.2, 1.2), 0, 1) * max(0, spare)
    index = np.minimum(position.astype(int), len(performance.samples) - 2)
    before, after = performance.samples[index], performance.samples[index + 1]
    samples = before + (after - before) * (position % 1).astype(np.float32)
    samples[position > len(performance.samples) - 2] = 0
    times_s = np.interp(performance.notes[:, :2] * BANK_RATE_HZ, position, time)
    notes = np.c_[times_s, performance.notes[:, 2] + semitones]
    return Clip(
        signal.resample_poly(samples, RATE_HZ, BANK_RATE_HZ).astype(float),
        notes[notes[:, 1] > notes[:, 0]],
        performance.source,
        True,
        performance.lead_s / 2 ** (semitones / 12),
        {lowest + semitones: upper + semitones for lowest, upper in performance.chords.items()},
    )
