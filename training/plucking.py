"""Plays a random melody as hands on strings or mallets on bars do, with all that is no note."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import signal
from scipy.ndimage import maximum_filter1d

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .clip import (
    Clip,
    Random,
    Wave,
    add_at,
    count,
    delayed,
    gain,
    log_uniform,
    pick,
    resonate,
    ringing,
    sometimes,
)
from .melody import Written, compose
from .noises import handling
from .tones import Tone

_GONE_DB = -55.0  # A note has ended by itself once it is this far under its peak.
_CHORDS = ((7,), (7, 12), (12,))  # What a power chord or an octave adds to its root.


@dataclass
class _Hands:
    """Habits that last for a clip. Most are the chance of doing something to a note."""

    ring_s: float  # For how long a string rings on under the next notes.
    damp_s: float
    staccato: float
    muted: float
    vibrato: float
    thumps: float
    scrapes: float
    chord: tuple[int, ...]
    knock: Wave


def _new_hands(random: Random, is_struck: bool) -> _Hands:
    has_chords = not is_struck and random.random() < 0.24
    rings = 0.85 if is_struck else 0.0 if has_chords else 0.4
    knock = ringing(random, int(random.integers(1, 6)), 300, log_uniform(random, 0.01, 0.1))
    return _Hands(
        ring_s=sometimes(random, rings, 0.15, 2.5),
        damp_s=log_uniform(random, 0.005, 0.05),
        staccato=sometimes(random, 0.3, 0.2, 0.9),
        muted=0.0 if is_struck else sometimes(random, 0.4, 0.3, 1.0),
        vibrato=0.0 if is_struck else sometimes(random, 0.6, 0.3, 1.0),
        thumps=sometimes(random, 0.2 if is_struck else 0.8, 0.2, 1.0),
        scrapes=0.0 if is_struck else sometimes(random, 0.5, 0.4, 1.0),
        chord=pick(random, _CHORDS) if has_chords else (),
        knock=knock * gain(random.uniform(-40, -8)),
    )


def _with_tremolo(random: Random, melody: list[Written], chance: float) -> list[Written]:
    """Some long notes become quick strokes, up and down in turn."""
    played, rate_hz, upstroke_db = [], random.uniform(7, 16), -random.uniform(0, 5)
    for note in melody:
        strokes = int((note.end_s - note.start_s) * rate_hz)
        if strokes < 3 or note.slide or note.pitch < 38 or random.random() >= chance:
            played.append(note)
            continue
        edges_s = np.linspace(note.start_s, note.end_s, strokes + 1)
        edges_s[1:-1] += random.normal(0, 0.004, strokes - 1)
        for index, (start_s, end_s) in enumerate(pairwise(edges_s)):
            level_db = note.level_db + upstroke_db * (index % 2) + random.normal(0, 1.5)
            played.append(Written(start_s, end_s, note.pitch, level_db, "tongued"))
    return played


def _strokes(melody: list[Written]) -> list[list[Written]]:
    """Each is a plucked note and those that are hammered on, pulled off or slid to after it."""
    strokes: list[list[Written]] = []
    for note in melody:
        last = strokes[-1] if strokes else []
        if note.joint == "slurred" and 0 < len(last) < 4 and abs(note.pitch - last[-1].pitch) < 5.5:
            last.append(note)
        else:
            note.joint = "tongued" if note.joint == "slurred" else note.joint
            strokes.append([note])
            if last:
                last[-1].slide = 0.0
    return strokes


def _fingers(random: Random, hands: _Hands, stroke: list[Written], time: Wave) -> tuple[Wave, Wave]:
    """The bend in semitones and the swell in dB that the fretting hand gives a stroke."""
    sharp = sometimes(random, 0.5, 0.05, 0.5) * np.exp(-time / log_uniform(random, 0.02, 0.15))
    bend, swell_db = sharp + stroke[0].slid(time), np.zeros(len(time))
    for before, note in pairwise(stroke):
        age = time - (note.start_s - stroke[0].start_s)
        step = np.clip(age / log_uniform(random, 0.002, 0.02) + 0.5, 0, 1)
        bend += (note.pitch - before.pitch - before.slide) * step + note.slid(age)
        swell_db += random.normal(0, 2.5) * step
    last_s = stroke[-1].start_s - stroke[0].start_s
    if time[-1] - last_s > 0.35 and random.random() < hands.vibrato:
        age = np.maximum(0, time - last_s - log_uniform(random, 0.05, 0.5 * (time[-1] - last_s)))
        turns = 2 * np.pi * random.uniform(3.5, 7) * age
        grown = np.minimum(1, age / log_uniform(random, 0.1, 1.5))
        bend += log_uniform(random, 0.06, 0.5) * grown * (np.sin(turns) + random.choice((0, 0.7)))
        swing = np.sin(random.choice((1, 1, 2)) * turns + random.uniform(0, 7))
        swell_db += grown * (random.uniform(0.5, 5) * swing + sometimes(random, 0.4, 1, 8))
    if time[-1] - last_s > 0.8 and random.random() < 0.4:  # The finger shifts on its fret.
        age = (time - random.uniform(last_s + 0.4, time[-1])) / log_uniform(random, 0.01, 0.05)
        swell_db -= random.uniform(1, 7) * np.exp(-(age**2)) + (1 + np.tanh(age))
        bend += random.normal(0, 0.25) * np.exp(-(age**2))
    return bend, swell_db


def _touch(random: Random, tone: Tone, low: int) -> Wave:
    """A hand lands or lifts: a thump or a scrape, and open strings that it stirs. It peaks at 1."""
    sound = np.zeros(count(1.5))
    add_at(sound, handling(random), 0)
    for _ in range(random.integers(3)):
        length = count(log_uniform(random, 0.05, 1.4))
        stirred = tone(low + 5 * int(random.integers(4)), np.zeros(length))
        add_at(sound, stirred * np.linspace(1, 0, length) * gain(-random.uniform(3, 20)), 0)
    return sound


def _scrape(random: Random) -> Wave:
    """The pick drags over the string before it lets go."""
    noise = random.standard_normal(count(log_uniform(random, 0.008, 0.05)))
    hz = log_uniform(random, 100, 2500)
    swell_db = np.linspace(-random.uniform(0, 20), 0, len(noise))
    sound = resonate(noise, hz, hz) * gain(swell_db)
    return np.asarray(sound / np.abs(sound).max() * gain(-random.uniform(14, 40)))


def _muted(random: Random, samples: Wave, pitch: float) -> Wave:
    """The hand already lies on the string: the overtones go at once, and the note soon after."""
    time, hz = np.arange(len(samples)) / RATE_HZ, hz_of(pitch)
    dull = signal.lfilter(
        *signal.butter(2, min(hz * random.uniform(1, 3), 7000), fs=RATE_HZ), samples
    )
    bright = np.exp(-time / log_uniform(random, 0.002, 0.03))
    fall_s = max(log_uniform(random, 0.009, 0.07), 3 / hz)
    return np.asarray((bright * samples + (1 - bright) * dull) * np.exp(-time / fall_s))


def _sound(
    random: Random, tone: Tone, hands: _Hands, stroke: list[Written], damped_s: float
) -> tuple[Wave, float]:
    """A stroke's samples, and when it has died away. Both times count from its start."""
    damp_s = hands.damp_s * random.uniform(0.6, 1.6)
    time = np.arange(count(damped_s + 6 * damp_s)) / RATE_HZ
    bend, swell_db = _fingers(random, hands, stroke, time)
    damped = np.maximum(0, time - damped_s) / damp_s
    bend -= sometimes(random, 0.3, 0.2, 1.0) * np.minimum(1, damped)  # The finger leaves the fret.
    samples = tone(stroke[0].pitch, bend).astype(float)
    strum_s = random.uniform(0.002, 0.02)
    for string, interval in enumerate(hands.chord, 1):
        other = tone(stroke[0].pitch + interval, bend) * gain(random.uniform(-6, 1))
        add_at(samples, other, count(string * strum_s))
    samples *= gain(swell_db) * np.exp(-damped) * np.minimum(1, (time[-1] - time) / damp_s)
    if len(stroke) == 1 and random.random() < hands.muted:
        samples = _muted(random, samples, stroke[0].pitch)
    level = maximum_filter1d(np.abs(samples), count(0.03))
    gone_s = time[np.flatnonzero(level >= gain(_GONE_DB) * level.max())[-1]]
    return samples, min(gone_s, damped_s + damp_s)


def pluck(
    random: Random, tone: Tone, low: int, high: int, seconds: float, is_struck: bool = False
) -> Clip:
    hands = _new_hands(random, is_struck)
    joints = (0.25, 0.75, 0.0) if is_struck else (0.22, 0.6, 0.18)
    long_ends = random.choice((0.05, 0.2, 0.8))
    melody = compose(random, seconds, low, high, joints, 0.062, long_ends)
    strokes = _strokes(_with_tremolo(random, melody, sometimes(random, 0.15, 0.3, 1.0)))
    samples, notes = np.zeros(count(seconds)), []
    wait_s = sometimes(random, 0.35, 0.5, 4.0)
    for _ in range(int(wait_s * random.uniform(0.5, 2))):
        size = gain(-random.uniform(22, 50))
        add_at(samples, size * _touch(random, tone, low), count(random.uniform(0, wait_s)))
    for index, stroke in enumerate(strokes):
        start_s, later = stroke[0].start_s, [each[0] for each in strokes[index + 1 :]]
        if start_s + wait_s > seconds:
            break
        end_s, next_s = stroke[-1].end_s, later[0].start_s if later else np.inf
        same_s = [each.start_s for each in later if abs(each.pitch - stroke[-1].pitch) < 0.6]
        if hands.ring_s and (is_struck or next_s - end_s < 0.01):
            end_s = min([end_s + hands.ring_s * random.uniform(0.5, 1.5), *same_s])
        elif len(stroke) == 1 and random.random() < hands.staccato:
            end_s = min(end_s, start_s + random.uniform(0.035, 0.12) + 3 / 440 * (low < 40))
        elif next_s - end_s < 0.01:  # The pick stops the string before it lets go of it.
            end_s -= min(sometimes(random, 0.7, 0.005, 0.07), (end_s - stroke[-1].start_s) / 3)
        sound, gone_s = _sound(random, tone, hands, stroke, end_s - start_s)
        size = gain(stroke[0].level_db)
        add_at(sound, hands.knock * gain(random.normal(0, 3)), 0)
        add_at(samples, size * sound, count(start_s + wait_s))
        if random.random() < hands.scrapes:
            scrape = _scrape(random) * size
            add_at(samples, scrape, count(start_s + wait_s) - len(scrape))
        if random.random() < hands.thumps:
            is_last = next_s - end_s > 0.15
            noise = _touch(random, tone, low) if is_last else handling(random)[: count(0.08)]
            late_s = random.uniform(-0.02, 0.01) + is_last * sometimes(random, 0.3, 0.05, 1.0)
            size *= gain(-random.uniform(20, 50))
            add_at(samples, size * noise, count(end_s + wait_s + late_s))
        offset_s = min(start_s + gone_s, next_s)
        ends_s = [min(note.start_s, offset_s) for note in stroke[1:]] + [offset_s]
        notes += [(note.start_s, end, note.pitch) for note, end in zip(stroke, ends_s, strict=True)]
    played = delayed(np.array(notes).reshape(-1, 3), wait_s)
    return Clip(samples, played[played[:, 1] > played[:, 0]], "plucked")
