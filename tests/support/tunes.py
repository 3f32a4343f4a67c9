"""Made-up tunes as (pitch, seconds) pairs, their MIDI files, and hums of them."""

import mido
import numpy as np

from tests.support.sounds import silence, tone

HUM_RATE_HZ = 16_000
TICKS_PER_S = 960  # At mido's 480 ticks a beat, and MIDI's 120 beats a minute.
_SCALE = [55, 57, 59, 60, 62, 64, 65, 67, 69, 71, 72]


def tune(seed, count=40):
    random = np.random.default_rng(seed)
    walk = np.cumsum(random.choice([-3, -2, -1, -1, 0, 1, 1, 2, 3], count))
    degrees = np.abs((walk + 5) % 20 - 10)  # It turns back at the ends of the scale.
    lengths_s = random.choice([0.25, 0.25, 0.5, 0.5, 0.75], count)
    return [(_SCALE[degree], float(s)) for degree, s in zip(degrees, lengths_s, strict=True)]


def seconds(notes):
    return sum(length_s for _, length_s in notes)


def played(notes, channel=0, start_s=0.0):
    """Messages, each with its time in seconds."""
    timed = []
    for pitch, length_s in notes:
        timed.append((start_s, mido.Message("note_on", note=pitch, channel=channel)))
        start_s += length_s
        timed.append((start_s, mido.Message("note_off", note=pitch, channel=channel)))
    return timed


def write_midi(path, *tracks, **file_options):
    song = mido.MidiFile(**file_options)
    for timed in tracks:
        track, last = song.add_track(), 0
        for time_s, message in sorted(timed, key=lambda each: each[0]):
            tick = round(time_s * TICKS_PER_S)
            track.append(message.copy(time=tick - last))
            last = tick
    path.parent.mkdir(parents=True, exist_ok=True)
    song.save(path)
    return path


def hummed(notes, transpose=0.0, tempo=1.0, rate_hz=HUM_RATE_HZ):
    """A little out of tune and out of time. A pitch of None is a rest."""
    random, parts = np.random.default_rng(0), [silence(0.3, rate_hz)]
    for pitch, length_s in notes:
        length_s *= random.uniform(0.9, 1.1) / tempo
        if pitch is None:
            parts.append(silence(length_s, rate_hz))
            continue
        sung = pitch + transpose + random.normal(0, 0.2)
        parts.append(tone(sung, 0.85 * length_s, rate_hz, vibrato_cents=20))
        parts.append(silence(0.15 * length_s, rate_hz))
    return np.concatenate(parts)
