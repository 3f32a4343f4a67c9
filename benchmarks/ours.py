"""pitchwire as a contestant: the engine with a built-in preset, in this process."""

import argparse
from pathlib import Path

import numpy as np
import soundfile

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine import Converter, Settings
from pitchwire.engine.structs import Floats, Records
from pitchwire.engine.weights import shipped_weights, unpack
from training.corpus import Recording, recordings

from .scoring import Notes


def preset(name: str) -> Settings:
    return PresetLibrary().find(name).settings


def read(path: Path) -> tuple[Floats, int]:
    samples, rate_hz = soundfile.read(path, dtype="float32", always_2d=True)
    return samples.mean(axis=1), rate_hz


def hear(
    engine: type[Converter], samples: Floats, rate_hz: int, settings: Settings
) -> tuple[Notes, Records]:
    """The notes and the frames."""
    converter = engine(rate_hz, settings)
    converter.process(samples)
    notes, frames = converter.notes, converter.frames
    converter.finish()
    rows = [(n.start_s, max(n.end_s, n.start_s + 1e-4), n.number) for n in notes + converter.notes]
    return np.array(rows).reshape(-1, 3), np.concatenate([frames, converter.frames])


def convert(engine: type[Converter], recording: Recording, **changes: object) -> Notes:
    return hear(engine, *read(recording.audio), preset(recording.preset).changed(changes))[0]


def use_weights(path: Path) -> None:
    """In place of the shipped ones, in this process."""
    shipped_weights()[:] = unpack(np.load(path))


def corpus_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path, help="holds <set>/<preset>/<name>.flac and .notes.csv")
    parser.add_argument(
        "--held-out",
        action="store_true",
        help="score only the recordings that the weights were not fitted to",
    )
    return parser


def chosen_recordings(given: argparse.Namespace) -> list[Recording]:
    found = recordings(given.corpus)
    return [recording for recording in found if recording.is_held_out or not given.held_out]
