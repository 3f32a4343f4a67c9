"""What lies between a player and the engine: pedals, a room, other sounds, a microphone, a gain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal
from scipy.ndimage import uniform_filter1d

from pitchwire.engine.timebase import RATE_HZ

from . import background, effects, noises
from .acoustics import microphone, room, synthetic_room
from .clip import Clip, Random, Wave, add_at, count, delayed, gain, loudness, rms, sometimes

# The chance of each, and how many decibels under the player it lies.
_BACKGROUNDS = {
    "backing": (0.11, 17, 34),
    "neighbour": (0.07, 26, 38),
    "loudspeaker": (0.03, 18, 32),
    "open strings": (0.035, 25, 42),
}
_KNOWN_S = 1.5  # Until this much has been played, a faint tune may be the player's.
_UNSURE_S = 2.5


@dataclass
class Surroundings:
    voices: Sequence[Clip]
    parts: Sequence[Clip]  # Of all kinds of player.
    mixes: Sequence[Wave] = ()
    rooms: Sequence[Wave] = ()


def _convolve(samples: Wave, response: Wave) -> Wave:
    heard = signal.oaconvolve(samples.astype(np.float32), response.astype(np.float32))
    heard[np.abs(heard) < 3e-6 * np.abs(heard).max()] = 0  # The FFT's rounding.
    return np.asarray(heard[: len(samples)], float)


def _known_s(clip: Clip) -> float:
    played_s = np.cumsum(np.minimum(clip.notes[:, 1] - clip.notes[:, 0], 0.8))
    return float(clip.notes[min(int(np.searchsorted(played_s, _KNOWN_S)), len(played_s) - 1), 0])


def _with_rests(random: Random, clip: Clip, longest_s: float) -> Clip:
    after_s = _known_s(clip)
    for _ in range(random.integers(1, 3)):
        after_s += random.uniform(0.5, 4)
        rest_s = random.uniform(1, longest_s)
        clip = background.with_rest(random, clip, after_s, rest_s)
        after_s += rest_s + 1
    return clip


def _with_soft_phrase(random: Random, clip: Clip) -> Clip:
    """After one of the longest rests, the player goes on far more softly."""
    rests_s = clip.notes[1:, 0] - clip.notes[:-1, 1]
    first = np.argmax(rests_s > 0.05)
    chosen = random.choice([first, *np.argsort(rests_s)[-2:]])
    chosen = first if clip.turns_soft and random.random() < 0.7 else chosen
    start_s = clip.notes[chosen + 1, 0] - rests_s[chosen] / 2
    # A player who is not yet known may be any amount softer than what came before.
    is_known, unsure_s = start_s > _known_s(clip), 0.0
    softer_db = random.uniform(12, 22) if is_known else random.uniform(20, 45)
    if clip.turns_soft:  # For some seconds, the softest could as well be a neighbour.
        softer_db = random.uniform(28, 52)
        unsure_s = _UNSURE_S if is_known else float(softer_db > 45)
    ramp = np.clip((np.arange(len(clip.samples)) / RATE_HZ - start_s) / 0.05 + 1, 0, 1)
    samples = clip.samples * gain(-softer_db * ramp)
    return replace(clip, samples=samples, unsure_s=(start_s, start_s + unsure_s))


def _background(random: Random, kind: str, clip: Clip, surroundings: Surroundings) -> Wave:
    length = len(clip.samples)
    if kind == "loudspeaker":
        return background.loudspeaker(random, clip)
    if kind == "open strings":
        return background.open_strings(random, clip)
    if kind == "backing":
        sound = background.backing_track(random, length, surroundings.mixes, surroundings.parts)
    else:
        parts = surroundings.voices if random.random() < 0.75 else surroundings.parts
        sound = background.neighbour(random, length, parts)
    if random.random() < 0.4:
        sound = _convolve(sound, room(random, surroundings.rooms))
    start_s = -1 if kind == "backing" and random.random() < 0.4 else _known_s(clip) - 0.5
    return np.asarray(sound * np.clip(np.arange(length) / RATE_HZ - start_s, 0, 1))


def _pedals(random: Random, samples: Wave) -> Wave:
    for pedal, chance in (
        (effects.compressor, 0.08),
        (effects.distortion, 0.12),
        (effects.chorus, 0.12),
    ):
        samples = pedal(random, samples) if random.random() < chance else samples
    return samples


def _noises(random: Random, clip: Clip, surroundings: Surroundings) -> Wave:
    """For a player whose loudness is 1."""
    length = len(clip.samples)
    noise = np.zeros(length)
    if random.random() < 0.8:
        worst_db = 4 if random.random() < 0.15 else 26
        noise += noises.hiss(random, length) * gain(-random.uniform(worst_db, worst_db + 42))
    if random.random() < 0.2:
        noise += noises.hum(random, length) * gain(-random.uniform(17, 50))
    if random.random() < 0.06:
        noise += noises.crowd(random, length, surroundings.voices) * gain(-random.uniform(4, 32))
    if random.random() < 0.06:
        noise += noises.metronome(random, length) * gain(-random.uniform(-1, 15))
    if random.random() < 0.04:
        noise += noises.beeps(random, clip)
    return noise


def _until_drowned(notes: Wave, samples: Wave, others: Wave) -> Wave:
    """A note that dies away ends where it sinks under the other sounds."""
    level, masking = (uniform_filter1d(each**2, count(0.1)) for each in (samples, others))
    heard_s = np.append(0, np.flatnonzero(level > masking / 2) / RATE_HZ)
    last_s = heard_s[np.maximum(0, np.searchsorted(heard_s, notes[:, 1]) - 1)]
    return np.asarray(
        np.c_[notes[:, 0], np.clip(last_s, notes[:, 0] + 0.3, notes[:, 1]), notes[:, 2]]
    )


def augment(random: Random, clip: Clip, surroundings: Surroundings) -> Clip:
    """The clip as some microphone in some room would give it. It may gain some rests."""
    length, has_notes, kind = len(clip.samples), len(clip.notes) > 3, ""
    if has_notes:
        chances = [chance for chance, _, _ in _BACKGROUNDS.values()]
        kind = str(
            random.choice([*_BACKGROUNDS, "soft", ""], p=[*chances, 0.1, 0.9 - sum(chances)])
        )
        kind = "soft" if clip.turns_soft else kind
    if kind and random.random() < 0.85:
        clip = _with_rests(random, clip, 7 if kind in ("backing", "open strings") else 4)
    if wait_s := sometimes(random, 0.2, 0.5, 3.0):
        samples = np.pad(clip.samples, (count(wait_s), 0))[:length]
        notes = delayed(clip.notes, wait_s)
        clip = replace(clip, samples=samples, notes=notes[notes[:, 0] < length / RATE_HZ])
        kind = kind if len(clip.notes) else ""
    if kind == "soft" and len(clip.notes) > 3:
        clip = _with_soft_phrase(random, clip)
    samples = clip.samples / rms(clip.samples)
    if clip.source == "plucked" and has_notes:
        samples = _pedals(random, samples)
        samples /= rms(samples)
    is_direct = not clip.is_recorded and has_notes and random.random() < 0.2  # Through a cable.
    if not is_direct and random.random() < (0.3 if len(clip.notes) else 0.8):
        for _ in range(random.integers(2, 30)):
            size = gain(random.uniform(-35, 2))
            add_at(samples, size * noises.handling(random), int(random.integers(length)))
    response = microphone(random, clip) if random.random() < 0.75 else np.ones(1)
    if clip.is_in_hall:
        response, is_direct = signal.fftconvolve(response, synthetic_room(random, True)), False
    elif random.random() < (0.35 if clip.is_recorded else 0.5):
        response = signal.fftconvolve(response, room(random, surroundings.rooms))
    samples = samples if is_direct else _convolve(samples, response)
    samples /= loudness(samples)
    others = _noises(random, replace(clip, samples=samples), surroundings)
    others *= 0.1 if kind == "soft" else 1
    if clip.turns_soft:  # The noise stays under the soft playing.
        others *= min(1, 30 * loudness(samples[-length // 4 :] + 1e-3 * others[-length // 4 :]))
    others *= gain(-sometimes(random, 0.7 * is_direct, 10, 60))
    if kind in _BACKGROUNDS:
        sound = _background(random, kind, clip, surroundings)
        others += sound / loudness(sound) * gain(-random.uniform(*_BACKGROUNDS[kind][1:]))
    if clip.source == "plucked":
        clip = replace(clip, notes=_until_drowned(clip.notes, samples, others))
    samples += others
    if random.random() < 0.05:
        limit = np.abs(samples).max() * random.uniform(0.15, 0.8)
        samples = np.clip(samples, -limit, limit)
    if random.random() < 0.07:
        samples *= effects.automatic_gain(random, length)
    level_db = random.uniform(-42, -9) if random.random() < 0.93 else random.uniform(-60, -42)
    if not kind and level_db > -25 and random.random() < 0.06:  # The input is turned down.
        samples[count(random.uniform(2, 7)) :] *= gain(-random.uniform(15, 35))
    if not kind and random.random() < 0.06:  # Something far louder than the playing is dropped.
        bang = noises.handling(random) * gain(random.uniform(10, 45))
        add_at(samples, bang, int(random.integers(length // 2)))
    level_db = max(level_db, -35) if kind == "soft" else level_db
    level_db = random.uniform(-24, -5) if clip.turns_soft else level_db
    samples = np.asarray(samples * gain(level_db), np.float32)
    return replace(clip, samples=samples, has_background=kind in _BACKGROUNDS)
