"""Plays a random melody as hands on strings or mallets on bars do, with all that is no note."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import signal
from scipy.ndimage import maximum_filter1d

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .chords import voicings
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
_POWER_CHORDS = ((7,), (7, 12), (12,))  # What a power chord or an octave adds to its root.
_MUTES = {"": 0.4, "slow": 0.0, "muted": 1.0}  # The chance that a player mutes some notes.
_STRUCK = ("bars", "piano")
_RINGS = {"": 0.4, "bars": 0.85, "piano": 0.4, "twelve-string": 0.2}  # The chance that notes do.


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
    scrape_db: float  # The loudest that one can be.
    strum_s: float  # From one string of a chord to the next.
    power_chord: tuple[int, ...]
    slaps: float
    course_db: float | None  # The level of a 12-string's second string.
    knock: Wave


def _new_hands(random: Random, style: str) -> _Hands:
    is_struck = style in _STRUCK
    has_chords = not style and random.random() < 0.24
    rings = _RINGS.get(style, 0.0) * (not has_chords)
    knock = ringing(random, int(random.integers(1, 6)), 300, log_uniform(random, 0.01, 0.1))
    is_paired, strums = style == "twelve-string", style in ("twelve-string", "chords")
    return _Hands(
        ring_s=sometimes(random, rings, 0.15, 2.5),
        damp_s=log_uniform(random, 0.005, 0.05),
        staccato=sometimes(random, 0.3, 0.2, 0.9),
        muted=0.0 if is_struck else sometimes(random, _MUTES.get(style, 0.2), 0.3, 1.0),
        vibrato=0.0 if is_struck else sometimes(random, 0.6, 0.3, 1.0),
        thumps=sometimes(random, 0.2 if is_struck else 0.8, 0.2, 1.0),
        scrapes=0.0 if is_struck else sometimes(random, 0.5, 0.4, 1.0),
        scrape_db=-8 if style else -14,
        strum_s=log_uniform(random, 0.005 if is_paired else 0.001, 0.028) if strums else 0.0,
        power_chord=pick(random, _POWER_CHORDS) if has_chords else (),
        slaps=random.uniform(0.3, 1) if style == "slap" else 0.0,
        course_db=random.uniform(-6, 5) if is_paired else None,
        knock=knock * gain(random.uniform(-40, -8) + 7 * (style == "piano")),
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
    if hands.slaps and random.random() < hands.slaps:  # Pulled so far, it starts well sharp.
        sharp = random.uniform(0.6, 6.5) * np.exp(-time / log_uniform(random, 0.014, 0.05))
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


def _scrape(random: Random, loudest_db: float) -> Wave:
    """The pick drags over the string before it lets go."""
    noise = random.standard_normal(count(log_uniform(random, 0.008, 0.05)))
    hz = log_uniform(random, 100, 2500)
    swell_db = np.linspace(-random.uniform(0, 20), 0, len(noise))
    sound = resonate(noise, hz, hz) * gain(swell_db)
    return np.asarray(sound / np.abs(sound).max() * gain(-random.uniform(-loudest_db, 40)))


def _muted(random: Random, samples: Wave, pitch: float) -> Wave:
    """The hand already lies on the string: the overtones go at once, and the note soon after."""
    time, hz = np.arange(len(samples)) / RATE_HZ, hz_of(pitch)
    dull = signal.lfilter(
        *signal.butter(2, min(hz * random.uniform(1, 3), 7000), fs=RATE_HZ), samples
    )
    bright = np.exp(-time / log_uniform(random, 0.002, 0.03))
    fall_s = max(log_uniform(random, 0.009, 0.07), 3 / hz)
    return np.asarray((bright * samples + (1 - bright) * dull) * np.exp(-time / fall_s))


def _power_chord(random: Random, tone: Tone, hands: _Hands, pitch: float, bend: Wave) -> Wave:
    """Or one string alone."""
    samples, strum_s = tone(pitch, bend).astype(float), random.uniform(0.002, 0.02)
    for string, interval in enumerate(hands.power_chord, 1):
        other = tone(pitch + interval, bend) * gain(random.uniform(-6, 1))
        add_at(samples, other, count(string * strum_s))
    return samples


def _strum(
    random: Random, tone: Tone, hands: _Hands, pitch: float, chord: Wave, bend: Wave
) -> Wave:
    """All that one stroke sets ringing, from the lowest up, or at times from the highest down."""
    strings = [(pitch, 0.0), *((upper, random.uniform(-6, 3)) for upper in chord)]
    is_upward = len(chord) and random.random() < 0.3
    if hands.course_db is not None:  # The low courses are octaves, and the high ones unisons.
        twin = pitch + 12 * (pitch < 62) + random.normal(0, 0.05)
        strings.append((twin, hands.course_db + random.normal(0, 1.5)))
        is_upward = random.random() < 0.7
    samples, strum_s = np.zeros(len(bend)), hands.strum_s * random.uniform(0.7, 1.4)
    for order, (each, level_db) in enumerate(strings[:: -1 if is_upward else 1]):
        add_at(samples, tone(each, bend) * gain(level_db), round(order * strum_s * RATE_HZ))
    return samples


def _sound(
    random: Random, tone: Tone, hands: _Hands, stroke: list[Written], chord: Wave, damped_s: float
) -> tuple[Wave, float]:
    """A stroke's samples, and when it has died away. Both times count from its start."""
    damp_s = hands.damp_s * random.uniform(0.6, 1.6)
    time = np.arange(count(damped_s + 6 * damp_s)) / RATE_HZ
    bend, swell_db = _fingers(random, hands, stroke, time)
    damped = np.maximum(0, time - damped_s) / damp_s
    bend -= sometimes(random, 0.3, 0.2, 1.0) * np.minimum(1, damped)  # The finger leaves the fret.
    if hands.strum_s:
        samples = _strum(random, tone, hands, stroke[0].pitch, chord, bend)
    else:
        samples = _power_chord(random, tone, hands, stroke[0].pitch, bend)
    if hands.slaps:  # It hits the frets.
        clack = handling(random)[: count(0.03)]
        add_at(samples, clack * np.linspace(1, 0, len(clack)) * log_uniform(random, 0.1, 1.5), 0)
    samples *= gain(swell_db) * np.exp(-damped) * np.minimum(1, (time[-1] - time) / damp_s)
    if len(stroke) == 1 and random.random() < hands.muted:
        samples = _muted(random, samples, stroke[0].pitch)
    level = maximum_filter1d(np.abs(samples), count(0.03))
    gone_s = time[np.flatnonzero(level >= gain(_GONE_DB) * level.max())[-1]]
    return samples, min(gone_s, damped_s + damp_s)


def pluck(random: Random, tone: Tone, low: int, high: int, seconds: float, style: str = "") -> Clip:
    """The styles are "bars", "piano", "slow", "muted", "slap", "twelve-string" and "chords"."""
    hands, shapes = _new_hands(random, style), voicings(random) if style == "chords" else ()
    chordal = random.choice((0.5, 0.9, 1)) if shapes else 0.0
    joints = (0.25, 0.75, 0.0) if style in _STRUCK or chordal else (0.22, 0.6, 0.18)
    long_ends = random.choice((0.05, 0.2, 0.8 if style in ("", "bars") else 0.05))
    is_slow = style in ("slow", "chords") or (bool(style) and random.random() < 0.4)
    shortest_s = 0.15 if chordal else 0.062
    melody = compose(random, seconds, low, high, joints, shortest_s, long_ends, is_slow=is_slow)
    tremolo = sometimes(random, 0.15 * (style in ("", "bars")), 0.3, 1.0)
    strokes = _strokes(_with_tremolo(random, melody, tremolo))
    samples, notes, chords = np.zeros(count(seconds)), [], {}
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
        if hands.ring_s and (style == "bars" or next_s - end_s < 0.01):
            end_s = min([end_s + hands.ring_s * random.uniform(0.5, 1.5), *same_s])
        elif len(stroke) == 1 and random.random() < hands.staccato:
            end_s = min(end_s, start_s + random.uniform(0.035, 0.12) + 3 / 440 * (low < 40))
        elif next_s - end_s < 0.01:  # The pick stops the string before it lets go of it.
            end_s -= min(sometimes(random, 0.7, 0.005, 0.07), (end_s - stroke[-1].start_s) / 3)
        shape = pick(random, shapes) if shapes and random.random() < chordal else ()
        pitch = stroke[0].pitch
        chords[pitch] = pitch + np.array(shape) + random.normal(0, 0.04, len(shape))
        sound, gone_s = _sound(random, tone, hands, stroke, chords[pitch], end_s - start_s)
        size = gain(stroke[0].level_db)
        add_at(sound, hands.knock * gain(random.normal(0, 3)), 0)
        add_at(samples, size * sound, count(start_s + wait_s))
        if random.random() < hands.scrapes:
            scrape = _scrape(random, hands.scrape_db) * size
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
    return Clip(samples, played[played[:, 1] > played[:, 0]], "plucked", chords=chords)
