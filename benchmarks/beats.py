"""Scores `--bpm auto` beside librosa's beat tracker, which is given the sound.

Solos to a click and free playing are real recordings, each beside a NAME.beats.csv. The drifting
tunes are the first of a volume of the Essen folk songs in music21, played by an oscillator.
librosa's rows take longest, and do not depend on the engine: --without-librosa leaves them out.
"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

import librosa
import mir_eval
import music21
import numpy as np

from pitchwire.engine import Transcriber
from pitchwire.engine.events import Note
from pitchwire.engine.music import hz_of
from pitchwire.engine.rhythm.beat_finding import find_beats
from pitchwire.engine.rhythm.grid import BeatGrid
from pitchwire.engine.rhythm.quantize import Quantize, quantized
from pitchwire.engine.structs import Floats

from . import ours

_VOLUME = "essenFolksong/erk20.abc"  # Nothing was tuned on it.
_RATE_HZ = 22_050
_DRIFT, _JITTER_S, _HELD = 0.08, 0.015, 0.9
_OCTAVES = (0.5, 1, 2)
_BPMS = ((80, 130), (60, 80), (130, 160))  # Every second tune is in the first range.


class Heard(NamedTuple):
    samples: Floats
    rate_hz: int
    notes: list[Note]


def heard(samples: Floats, rate_hz: int, preset: str) -> Heard:
    engine = Transcriber(rate_hz, ours.preset(preset))
    engine.process(samples)
    notes = engine.notes
    engine.finish()
    return Heard(samples, rate_hz, notes + engine.notes)


def _librosa(sound: Heard) -> BeatGrid:
    samples = librosa.resample(sound.samples, orig_sr=sound.rate_hz, target_sr=_RATE_HZ)
    _, beats_s = librosa.beat.beat_track(y=samples, sr=_RATE_HZ, units="time", trim=False)
    return BeatGrid(tuple(beats_s)) if len(beats_s) > 1 else BeatGrid.steady()


Finders: TypeAlias = dict[str, Callable[[Heard], BeatGrid]]


def _recordings(folder: Path, preset: str, finders: Finders) -> list[list[str]]:
    """A grid's tempo is its mean, which is finer than the one that librosa reports."""
    scores: dict[str, list[tuple[bool, bool, float]]] = {name: [] for name in finders}
    for labels in sorted(folder.rglob("*.beats.csv")):
        audio = labels.with_name(labels.name.replace(".beats.csv", ".flac"))
        sound, true_s = heard(*ours.read(audio), preset), np.loadtxt(labels, skiprows=1)
        bpm = BeatGrid(tuple(true_s)).bpm
        span_s = sound.notes[0].start_s - 0.1, sound.notes[-1].start_s + 0.1
        for name, find in finders.items():
            grid = find(sound)
            found_s = np.array([grid.time_s(beat) for beat in range(-2000, 2000)])
            within = (each[(span_s[0] < each) & (each < span_s[1])] for each in (true_s, found_s))
            near = [abs(grid.bpm * octave / bpm - 1) < 0.01 for octave in _OCTAVES]
            scores[name].append((near[1], any(near), mir_eval.beat.f_measure(*within)))
    rows = []
    for name, each in scores.items():
        right, in_octave, f_measure = np.sum(each, axis=0)
        counts = (f"{count:.0f} of {len(each)}" for count in (right, in_octave))
        rows.append([folder.name, name, *counts, f"{f_measure / len(each):.2f}"])
    return rows


def _tunes(count: int) -> Iterator[Floats]:
    """Rows of start, length and pitch, for tunes in 2/4, 3/4 or 4/4 that sixteenths can write."""
    volume = Path(str(music21.corpus.getWork(_VOLUME))).read_text("latin-1")
    for text in f"\n{volume}".split("\nX:")[1:]:
        tune = music21.converter.parse(f"X:{text}", format="abc").stripTies().flatten()
        metres = {each.ratioString for each in tune.getElementsByClass("TimeSignature")}
        notes = tune.getElementsByClass("Note")
        rows = np.array([(n.offset, n.quarterLength, n.pitch.midi) for n in notes], np.float32)
        is_simple = len(metres) == 1 and metres < {"2/4", "3/4", "4/4"} and len(rows) >= 24
        if is_simple and not np.any(rows[:, :2] % 0.25) and rows[:, 1].all():
            yield rows[:64]
            if (count := count - 1) == 0:
                return


def _played(tune: Floats, bpms: tuple[int, int], seed: int) -> tuple[Floats, Floats]:
    """The sound and its onsets. The tempo rises by the drift, falls by it, or swings either way."""
    rng = np.random.default_rng(seed)
    beats, through = np.linspace(0, tune[-1, :2].sum(), 1000), np.linspace(0, 1, 1000)
    shape = (through, -through, np.sin(2 * np.pi * through))[seed % 3]
    times_s = 0.5 + np.cumsum(60 / rng.uniform(*bpms) / (1 + _DRIFT * shape)) * beats[1]
    starts_s = np.interp(tune[:, 0], beats, times_s) + rng.normal(0, _JITTER_S, len(tune))
    ends_s = np.interp(tune[:, 0] + _HELD * tune[:, 1], beats, times_s)
    ends_s = np.minimum(ends_s, np.append(starts_s[1:] - 0.01, np.inf))
    sound = np.zeros(round((times_s[-1] + 1) * _RATE_HZ), np.float32)
    for start_s, end_s, pitch in zip(starts_s, ends_s, tune[:, 2], strict=True):
        time_s = np.arange(0, end_s - start_s, 1 / _RATE_HZ)
        wave = sum(np.sin(2 * np.pi * hz_of(pitch) * n * time_s) / n for n in (1, 2, 3, 4))
        level = np.minimum(np.minimum(time_s / 0.005, time_s[::-1] / 0.02), np.exp(-time_s))
        sound[round(start_s * _RATE_HZ) :][: len(time_s)] += 0.15 * level * wave
    return sound, starts_s


def _drifting(count: int, finders: Finders) -> list[list[str]]:
    right: dict[tuple[tuple[int, int], str], list[tuple[float, float]]] = {}
    for seed, tune in enumerate(_tunes(count)):
        bpms = _BPMS[(0, 1, 0, 2)[seed % 4]]
        samples, starts_s = _played(tune, bpms, seed)
        sound = heard(samples, _RATE_HZ, "default")
        misses_s = np.abs(np.subtract.outer(starts_s, [note.start_s for note in sound.notes]))
        for name, find in finders.items():
            grid = find(sound)
            notes = quantized(sound.notes, grid, Quantize(0.25))
            lengths = np.array([grid.position(n.end_s) - grid.position(n.start_s) for n in notes])
            lengths = lengths[misses_s.argmin(axis=1)] * (misses_s.min(axis=1) < 0.06)
            shares = [np.mean(abs(lengths * octave - tune[:, 1]) < 0.01) for octave in _OCTAVES]
            right.setdefault((bpms, name), []).append((shares[1], max(shares)))
    return [
        [f"{len(each)} at {low}-{high} BPM", name, *(f"{x:.1%}" for x in np.mean(each, axis=0))]
        for ((low, high), name), each in right.items()
    ]


def _markdown(columns: list[str], rows: list[list[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("guitar", type=Path, help="a folder of guitar solos that had a click")
    parser.add_argument("violin", type=Path, help="a folder of violin playing in free time")
    parser.add_argument("--tunes", type=int, default=60)
    parser.add_argument("--without-librosa", action="store_true")
    given = parser.parse_args()
    finders: Finders = {"pitchwire": lambda sound: find_beats(sound.notes).grid}
    if not given.without_librosa:
        finders["librosa"] = _librosa
    rows = _recordings(given.guitar, "guitar", finders)
    rows += _recordings(given.violin, "violin", finders)
    print(_markdown(["Set", "", "Tempo within 1%", "Or half or twice it", "Beat F-measure"], rows))
    print()
    columns = ["Drifting tunes", "", "Lengths right", "Or all half or twice"]
    print(_markdown(columns, _drifting(given.tunes, finders)))


if __name__ == "__main__":
    main()
