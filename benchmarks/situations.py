"""Scores the same real playing in several surroundings, against that playing in quiet."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import signal

from pitchwire.engine import Converter
from pitchwire.engine.timebase import RATE_HZ
from training import background, noises
from training.clip import Clip, Random, Wave, count, delayed, gain, loudness, pick
from training.corpus import Recording

from . import ours
from .scoring import live_figures, markdown

_LEAD_S, _PHRASE_S, _REST_S = 2.0, 6.0, 3.0


def _read(path: Path) -> Wave:
    samples, rate_hz = ours.read(path)
    return np.asarray(signal.resample_poly(samples, RATE_HZ, rate_hz), float)


def _two_phrases(random: Random, recording: Recording) -> Clip:
    """With a rest before, between and after them. Their loudness is 1."""
    notes = recording.notes()
    start_s, length = max(0.0, notes[0, 0] - 0.05), count(2 * (_PHRASE_S + _REST_S) + 4)
    samples = _read(recording.audio)[count(start_s) :][:length]
    clip = Clip(np.pad(samples, (0, length - len(samples))), delayed(notes, -start_s), "", True)
    clip = background.with_rest(random, clip, _PHRASE_S, _REST_S)
    clip = background.with_rest(random, clip, 2 * _PHRASE_S + _REST_S, length / RATE_HZ)
    samples = clip.samples[: count(clip.notes[-1, 1] + _REST_S)] / loudness(clip.samples)
    return Clip(np.pad(samples, (count(_LEAD_S), 0)), delayed(clip.notes, _LEAD_S), "", True)


def _situations(
    random: Random, clip: Clip, sounds: dict[str, list[Wave]]
) -> Iterator[tuple[str, Wave]]:
    def over(sound: Wave, decibels: float) -> Wave:
        return np.asarray(played + sound / loudness(sound) * gain(-decibels))

    def once_playing(kind: str) -> Wave:
        return np.asarray(np.resize(pick(random, sounds[kind]), len(played)) * fade_in)

    played, notes = clip.samples, clip.notes
    time_s = np.arange(len(played)) / RATE_HZ
    fade_in = np.clip(time_s - notes[min(2, len(notes) - 1), 0], 0, 1)
    tail = pick(random, sounds["rooms"]).copy()
    tail[: count(0.005)] = 0
    no_bass = signal.butter(4, 275, "highpass", fs=RATE_HZ, output="sos")
    pause_s = notes[np.argmax(notes[:, 1] > _LEAD_S + _PHRASE_S), 1] + _REST_S / 2
    yield "Quiet", played
    yield "A backing track, 25 dB down", over(once_playing("backing"), 25)
    yield "Another singer, 30 dB down", over(once_playing("voices"), 30)
    yield (
        "A measured room, its echo 6 dB down",
        over(signal.convolve(played, tail)[: len(played)], 6),
    )
    yield "Mains hum, 25 dB down", over(noises.hum(random, len(played)), 25)
    yield "The synth's loudspeaker, 24 dB down", over(background.loudspeaker(random, clip), 24)
    yield "A microphone with no bass", signal.sosfilt(no_bass, played)
    yield "A metronome", played + 0.7 * fade_in * noises.metronome(random, len(played))
    yield "The second phrase 20 dB softer", played * np.where(time_s > pause_s, 0.1, 1)


def main() -> None:
    parser = ours.corpus_arguments(__doc__)
    parser.add_argument("backing", type=Path, help="a folder of mixes")
    parser.add_argument("rooms", type=Path, help="a folder of impulse responses")
    given = parser.parse_args()
    chosen = ours.chosen_recordings(given)
    random, trials = np.random.default_rng(0), defaultdict(list)
    singers = [each.audio for each in chosen if each.group == "singers"]
    sounds = {
        "backing": [_read(path) for path in sorted(given.backing.glob("*.flac"))],
        "rooms": [_read(path) for path in sorted(given.rooms.glob("*.flac"))],
        "voices": [_read(path) for path in singers[1::2]],
    }
    for recording in (each for each in chosen if each.audio not in singers[1::2]):
        clip, settings = _two_phrases(random, recording), ours.preset(recording.preset)
        hiss = random.standard_normal(len(clip.samples)) * gain(-75)
        for name, sound in _situations(random, clip, sounds):
            samples = (sound * gain(-20) + hiss).astype(np.float32)
            trials[name].append((clip.notes, ours.hear(Converter, samples, RATE_HZ, settings)[0]))
    table = {name: live_figures(found) for name, found in trials.items()}
    rows = {
        name: {key: row[key] for key in ("F60", "F150", "Wrong per 100")}
        | {"F150 lost": table["Quiet"]["F150"] - row["F150"]}
        for name, row in table.items()
    }
    print(markdown("Situation", rows))


if __name__ == "__main__":
    main()
