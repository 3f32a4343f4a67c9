"""Plays a random melody on a bank of notes: tongued, slurred, bowed or plucked."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import signal
from scipy.ndimage import maximum_filter1d

from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import RATE_HZ

from .banks import BANK_RATE_HZ, Bank
from .chords import DOUBLE_STOPS
from .clip import (
    Clip,
    Random,
    Wave,
    add_at,
    count,
    gain,
    log_uniform,
    pick,
    ringing,
    rms,
    sometimes,
    wander,
)
from .melody import Written, compose

_ONSET_SHARE = 0.1  # A note begins where it reaches this share of its peak,
_GONE_DB = -42.0  # and has ended by itself once it is this far under it.


@dataclass
class _Player:
    """Habits that last for a clip."""

    slur_s: float
    release_s: float
    swell_s: float  # A bow's slow attack, or 0.
    vibrato: float  # In semitones, as is `scoop`.
    scoop: float
    waver: float  # How far the pitch is off in a note's first moments, before lips or reed lock.
    cracks: float  # The chance that a note starts with the octave below mixed in.
    slides: float  # The chance that a slur is a portamento.
    dip: float  # How far the level sinks in a slur.


def _new_player(random: Random, is_plucked: bool) -> _Player:
    return _Player(
        slur_s=log_uniform(random, 0.005, 0.02 if is_plucked else 0.06),
        release_s=log_uniform(random, 0.008, 0.15),
        swell_s=sometimes(random, 0 if is_plucked else 0.25, 0.02, 0.2),
        vibrato=sometimes(random, 0.15 if is_plucked else 0.4, 0.08, 0.55),
        scoop=sometimes(random, 0.35, 0.1, 0.6 if is_plucked else 1.2),
        waver=sometimes(random, 0.4 if is_plucked else 0.65, 0.3, 0.9 if is_plucked else 1.8),
        cracks=sometimes(random, 0 if is_plucked else 0.15, 0.1, 0.4),
        slides=sometimes(random, 0.45, 0.1, 0.8),
        dip=sometimes(random, 0.5, 0.2, 0.9),
    )


def _bend(random: Random, player: _Player, time: Wave, length_s: float) -> Wave:
    swing = np.sin(2 * np.pi * random.uniform(4.5, 7.2) * time + random.uniform(0, 7))
    depth = player.vibrato * np.clip(time / random.uniform(0.02, 0.4), 0, 1)
    scoop = player.scoop * random.normal(-0.4, 0.6)
    settle_s = min(log_uniform(random, 0.012, 0.06), length_s / 5)
    waver, lock_s = player.waver * random.normal(-0.2, 0.8), log_uniform(random, 0.008, 0.04)
    age = np.maximum(time, 0)
    start = scoop * np.exp(-age / settle_s) + waver * np.exp(-((age / lock_s) ** 2))
    return np.asarray(depth * swing + start)


def _play(
    random: Random,
    bank: Bank,
    player: _Player,
    note: Written,
    slur_in: tuple[float, float, float] | None,
    slur_out: tuple[float, float, float] | None,
) -> tuple[Wave, float, float]:
    """One note's sound, when it begins and when the note ends, from the note's start.

    A slur is the length of its crossfade, the length of its slide, and the interval.
    """
    index = np.argmin(np.abs(bank.pitches - note.pitch + random.normal(0, 1.0)))
    sound, step = bank.notes[index], note.pitch - bank.pitches[index]
    speed = 2 ** (step / 12)
    sound_s = len(sound) / BANK_RATE_HZ / speed
    length_s = note.end_s - note.start_s
    lead_s = slur_in[0] / 2 if slur_in else 0.0
    fade_s = slur_out[0] if slur_out else player.release_s * random.uniform(0.6, 1.6)
    time = (
        np.arange(count(lead_s + length_s + fade_s * (0.5 if slur_out else 2))) / RATE_HZ - lead_s
    )

    bend = _bend(random, player, time, length_s) + note.slid(time)
    envelope = gain(wander(random, len(time), 4) * random.uniform(0, 1.2))
    skip_s = 0.0
    for slur, edge_s, side in ((slur_in, 0.0, -1), (slur_out, length_s, 1)):
        if slur:
            past = side * (time - edge_s)
            bend += side * slur[2] * (0.5 + 0.5 * np.tanh(3 * past / slur[1]))
            envelope *= np.sqrt(np.clip(0.5 - past / slur[0], 0, 1))
            envelope *= 1 - player.dip * np.exp(-((past / (slur[0] + 0.008)) ** 2))
    if slur_in:
        latest_s = 0.12 if bank.source == "plucked" else 0.6
        skip_s = random.uniform(0.05, max(0.06, min(latest_s, sound_s - time[-1] - 0.1)))
    elif player.swell_s:
        envelope *= np.clip(time / min(player.swell_s, length_s / 2), 0, 1) ** 1.5
    if not slur_out:
        envelope *= np.exp(-2.5 * np.maximum(time - length_s, 0) / fade_s)
        envelope *= np.clip((time[-1] - time) / (fade_s / 2), 0, 1)

    position = skip_s * speed * BANK_RATE_HZ + np.cumsum(np.exp2(bend / 12)) * (2 * speed)
    envelope *= np.clip((len(sound) - position) / (0.04 * BANK_RATE_HZ), 0, 1)
    if random.random() < player.cracks:
        turns = np.pi * hz_of(bank.pitches[index]) / BANK_RATE_HZ * position
        lasts = np.exp(-((time / log_uniform(random, 0.02, 0.08)) ** 4))
        envelope *= 1 + random.uniform(0.2, 1) * lasts * np.sin(turns)
    samples = np.interp(position, np.arange(len(sound)), sound) * envelope
    body = sound[round(skip_s * speed * BANK_RATE_HZ) :][: count(2 * max(length_s, 0.15))]
    samples *= gain(note.level_db) / (rms(body) + 0.01)
    level = maximum_filter1d(np.abs(samples), count(0.03))
    onset_s = 0.0 if slur_in else time[np.argmax(np.abs(samples) > _ONSET_SHARE * level.max())]
    gone_s = time[np.flatnonzero(level >= gain(_GONE_DB) * level.max())[-1]]
    return samples, onset_s, min(gone_s, length_s + (0 if slur_out else fade_s / 4))


def splice(random: Random, bank: Bank, seconds: float, style: str = "") -> Clip:
    """The styles are "slow", "trills", "double stops" and "boomy".

    A boomy instrument, like a double bass, has few overtones and a loud body.
    """
    is_plucked, is_boomy = bank.source == "plucked", style == "boomy"
    player = _new_player(random, is_plucked)
    low, high = int(bank.pitches.min()) - 1, min(107, int(bank.pitches.max()) + 2)
    joints = (0.3, 0.58, 0.12) if is_plucked else (0.25, 0.3, 0.45)
    long_ends = 0.3 * (min(map(len, bank.notes)) > 2.5 * BANK_RATE_HZ)
    trills, is_slow = 0.5 * (style == "trills"), style in ("slow", "double stops")
    shortest_s = 0.08 if is_plucked else 0.052 if trills else 0.06
    melody = compose(random, seconds, low, high, joints, shortest_s, long_ends, trills, is_slow)
    stops = random.uniform(0.6, 1) * (style == "double stops")
    slurs: list[tuple[float, float, float] | None] = [None] * (len(melody) + 1)
    for index, (before, note) in enumerate(pairwise(melody), 1):
        shorter_s = min(before.end_s - before.start_s, note.end_s - note.start_s)
        interval = note.pitch - before.pitch
        if note.joint == "slurred":
            slides = random.random() < player.slides and abs(interval) < 7.5 and not before.slide
            slide_s = min(log_uniform(random, 0.012, 0.14), shorter_s / 2.5)
            fade_s = min(player.slur_s * random.uniform(0.7, 1.4), shorter_s / 2)
            slurs[index] = (fade_s, slide_s, interval if slides else 0.0)
        elif note.joint == "tongued":
            rings_on = is_plucked and abs(interval) > 0.5 and random.random() < 0.3
            gap_s = -log_uniform(random, 0.01, 0.12) if rings_on else random.uniform(0, 0.035)
            before.end_s -= min(gap_s, shorter_s / 4)

    samples, notes, chords = np.zeros(count(seconds)), [], {}
    # A pluck, a key or a bow's bite also knocks the body, which has nothing to do with the pitch.
    knock = ringing(
        random,
        int(random.integers(1, 7)),
        random.choice((150, 400, 1500)),
        log_uniform(random, 0.01, 0.3),
    )
    knock_db = random.uniform(-22, 0) if random.random() < (0.6 if is_plucked else 0.12) else -200
    if is_boomy:
        knock = ringing(random, int(random.integers(2, 9)), 220, log_uniform(random, 0.04, 0.35))
        knock_db = random.uniform(-20, -3)
    for note, slur_in, slur_out in zip(melody, slurs, slurs[1:], strict=False):
        sound, onset_s, offset_s = _play(random, bank, player, note, slur_in, slur_out)
        start = round((note.start_s - (slur_in[0] / 2 if slur_in else 0)) * RATE_HZ)
        add_at(samples, sound, start)
        upper = note.pitch + pick(random, DOUBLE_STOPS)[0] + random.normal(0, 0.06)
        if random.random() < stops and upper < high + 3:
            other = replace(note, pitch=upper, level_db=note.level_db + random.normal(0, 2.5))
            add_at(samples, _play(random, bank, player, other, slur_in, slur_out)[0], start)
            chords[note.pitch] = np.array([upper])
        if not slur_in:
            size = np.abs(sound).max() * gain(knock_db + random.normal(0, 3))
            add_at(samples, size * knock, round((note.start_s + onset_s) * RATE_HZ))
        notes.append((note.start_s + onset_s, note.start_s + offset_s, note.pitch))
    if is_boomy:
        dull = signal.butter(random.integers(1, 4), log_uniform(random, 70, 400), fs=RATE_HZ)
        samples = signal.lfilter(*dull, samples)
    if random.random() < (0.6 if style == "slow" else 0.25):
        # A wooden body's sharp resonances turn vibrato into tremolo, and smear the attack.
        time = np.arange(count(0.1)) / RATE_HZ
        body = random.standard_normal(len(time)) * np.exp(-time / log_uniform(random, 0.002, 0.02))
        samples = signal.oaconvolve(samples, body)[: len(samples)]
        samples[np.abs(samples) < 1e-9] = 0
    return Clip(samples, np.array(notes), bank.source, chords=chords)
