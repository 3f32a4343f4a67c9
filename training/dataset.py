"""Analysed clips on disk, each with what the networks should say at every frame."""

from pathlib import Path
from typing import Annotated

import numpy as np

from pitchwire.engine.kernel import f32
from pitchwire.engine.notes.features import NoteFeatures
from pitchwire.engine.notes.network import (
    AGES_S,
    ELSEWHERE,
    NEAR,
    RISE_UNIT_DB,
    SILENT,
)
from pitchwire.engine.notes.tonality import OFFSETS
from pitchwire.engine.structs import Floats, Records, Struct
from pitchwire.engine.timebase import FRAME_S, frames_in

from .clip import Wave
from .features import FRAMES, TIMES_S, analyse_clip, playing_at
from .sources import Sources

_MOST_NOTES = 384
_ATTACK_S = 0.08


class Example(Struct):
    features: Annotated[Wave, (np.float16, (FRAMES, NoteFeatures.width))]
    pitch: Annotated[Floats, FRAMES]
    level_db: Annotated[Floats, FRAMES]
    notes: Annotated[Floats, (_MOST_NOTES, 3)]
    note_count: int
    lead_s: float
    is_recorded: bool


def write_dataset(
    sources: Sources, ranker: Records, seeds: range, shares: dict[str, float], path: Path
) -> None:
    """Goes on after the examples that the file has."""
    done = len(read_dataset(path))
    with path.open("ab") as file:
        file.truncate(done * Example.dtype.itemsize)
        for seed in seeds[done:]:
            analysed, example = analyse_clip(sources, ranker, seed, shares), Example.zeros(1)
            for field in ("features", "pitch", "level_db"):
                example[field] = analysed.rows[field]
            clip = analysed.clip
            notes = clip.notes[clip.notes[:, 0] < TIMES_S[-1]]
            example["notes"][0, : len(notes)], example["note_count"] = notes, len(notes)
            example["lead_s"], example["is_recorded"] = clip.lead_s, clip.is_recorded
            file.write(example.tobytes())


def read_dataset(path: Path) -> Records:
    count = path.stat().st_size // Example.dtype.itemsize if path.exists() else 0
    return np.memmap(path, Example.dtype, "r", shape=count) if count else Example.zeros(0)


def _place(offset: Wave, sounding: Wave) -> Wave:
    """An index into the posterior's `place`, with a fraction between two offsets."""
    within = np.interp(offset, OFFSETS, np.arange(len(OFFSETS)))
    return np.where(sounding, np.where(np.abs(offset) < OFFSETS[-1], within, ELSEWHERE), SILENT)


def _live_targets(example: Records, notes: Wave) -> dict[str, Wave]:
    note, sounding, age_s = playing_at(notes - (example["lead_s"], 0, 0), TIMES_S)
    offset = note[:, 2] - example["pitch"]
    attack = np.clip(
        (note[:, :1] / FRAME_S).astype(int) + range(frames_in(_ATTACK_S)), 0, FRAMES - 1
    )
    level_db = example["level_db"]
    return {
        "place": _place(offset, sounding),
        "age": np.searchsorted(AGES_S, age_s, side="right") - 1,
        "is_near": np.abs(offset) < NEAR,
        "rise": np.clip(level_db[attack].max(axis=1) - level_db, -10, 30) / RISE_UNIT_DB,
        "rise_weight": sounding & (age_s < _ATTACK_S),
        # The first moments of a note decide the speed and the wrong notes.
        "weight": 1 + 2.0 * np.exp(-age_s / 0.08),
    }


def _offline_targets(example: Records, notes: Wave) -> dict[str, Wave]:
    note, sounding, _ = playing_at(notes, TIMES_S)
    width_s = 0.016 if example["is_recorded"] else 0.01
    onsets_s = np.concatenate([[-9], np.sort(notes[:, 0]), [1e9]])
    after = np.searchsorted(onsets_s, TIMES_S)
    apart_s = np.minimum(TIMES_S - onsets_s[after - 1], onsets_s[after] - TIMES_S).clip(max=0.1)
    return {
        "true_place": _place(note[:, 2] - example["pitch"], sounding),
        "onset": np.exp(-0.5 * (apart_s / width_s) ** 2),
        # Where a note ends is as much a part of a file's notes as where it begins.
        "true_weight": 1 + 1.5 * np.exp(-np.abs(TIMES_S - note[:, 1]) / 0.08),
    }


def targets(example: Records) -> dict[str, Wave]:
    notes = example["notes"][: example["note_count"]].astype(float)
    both = {**_live_targets(example, notes), **_offline_targets(example, notes)}
    return {name: values.astype(f32) for name, values in both.items()}
