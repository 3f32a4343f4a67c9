"""Analysed clips on disk, each with what the networks should say at every frame."""

from pathlib import Path
from typing import Annotated

import numpy as np
from scipy.ndimage import uniform_filter1d

from pitchwire.engine.kernel import f32
from pitchwire.engine.notes.features import NoteFeatures
from pitchwire.engine.notes.network import (
    AGES_S,
    ATTACK_S,
    ELSEWHERE,
    LOUDEST_S,
    NEAR,
    OCTAVES,
    RISE_UNIT_DB,
    SILENT,
)
from pitchwire.engine.notes.tonality import OFFSETS
from pitchwire.engine.structs import Floats, Records, Struct
from pitchwire.engine.timebase import FRAME_S, frames_in

from .chords import named
from .clip import Wave
from .features import FRAMES, TIMES_S, analyse_clip, playing_at
from .sources import Sources

_MOST_NOTES = 384


class Example(Struct):
    features: Annotated[Wave, (np.float16, (FRAMES, NoteFeatures.width))]
    pitch: Annotated[Floats, FRAMES]
    level_db: Annotated[Floats, FRAMES]
    notes: Annotated[Floats, (_MOST_NOTES, 3)]
    note_count: int
    lead_s: float
    is_recorded: bool
    unsure_s: Annotated[Floats, 2]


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
            notes = named(clip, analysed.rows["pitch"])[clip.notes[:, 0] < TIMES_S[-1]]
            example["notes"][0, : len(notes)], example["note_count"] = notes, len(notes)
            example["lead_s"], example["is_recorded"] = clip.lead_s, clip.is_recorded
            example["unsure_s"] = clip.unsure_s
            file.write(example.tobytes())


def read_dataset(path: Path) -> Records:
    count = path.stat().st_size // Example.dtype.itemsize if path.exists() else 0
    return np.memmap(path, Example.dtype, "r", shape=count) if count else Example.zeros(0)


def _position(offset: Wave, sounding: Wave) -> tuple[Wave, Wave, Wave]:
    """An index into OCTAVES, the offset within that octave, and an index into `offsets`.

    The last has a fraction between two offsets.
    """
    octave = np.argmin(np.abs(offset[:, None] - OCTAVES), axis=1)
    offset = offset - np.take(OCTAVES, octave)
    within = np.interp(offset, OFFSETS, np.arange(len(OFFSETS)))
    offsets = np.where(sounding, np.where(np.abs(offset) < OFFSETS[-1], within, ELSEWHERE), SILENT)
    return octave, offset, offsets


def _note_level_db(level_db: Wave, onset_s: Wave, offset_s: Wave) -> Wave:
    """For each frame's note: its loudest moment, which sets the velocity."""
    power = uniform_filter1d(10 ** (level_db.astype(float) / 10), frames_in(LOUDEST_S))
    first, last = ((each[:, None] / FRAME_S).astype(int) for each in (onset_s, offset_s))
    attack = np.minimum(first + range(frames_in(ATTACK_S)), last).clip(0, FRAMES - 1)
    return np.asarray(10 * np.log10(power[attack].max(axis=1).clip(1e-15)))


def _live_targets(example: Records, notes: Wave) -> dict[str, Wave]:
    lead_s, level_db = example["lead_s"], example["level_db"]
    note, sounding, age_s = playing_at(notes - (lead_s, 0, 0), TIMES_S)
    octave, offset, offsets = _position(note[:, 2] - example["pitch"], sounding)
    rise_db = _note_level_db(level_db, note[:, 0] + lead_s, note[:, 1]) - level_db
    return {
        "offsets": offsets,
        "octave": octave,
        "age": np.searchsorted(AGES_S, age_s, side="right") - 1,
        "is_near": np.abs(offset) < NEAR,
        "rise": rise_db.clip(-20, 35) / RISE_UNIT_DB,
        # Most note-ons come early, but a late one needs its velocity too.
        "rise_weight": sounding * (age_s > 0.008) * (0.04 + np.exp(-((age_s / 0.12) ** 2))),
        # The first moments of a note decide the speed and the wrong notes.
        "weight": 1 + 2.0 * np.exp(-age_s / 0.08),
    }


def _offline_targets(example: Records, notes: Wave) -> dict[str, Wave]:
    note, sounding, _ = playing_at(notes, TIMES_S)
    width_s = 0.016 if example["is_recorded"] else 0.01
    onsets_s = np.concatenate([[-99], np.sort(notes[:, 0]), [1e9]])
    after = np.searchsorted(onsets_s, TIMES_S)
    apart_s = np.minimum(TIMES_S - onsets_s[after - 1], onsets_s[after] - TIMES_S).clip(max=0.1)
    octave, _, offsets = _position(note[:, 2] - example["pitch"], sounding)
    return {
        "true_offsets": offsets,
        "true_octave": octave,
        "onset": np.exp(-0.5 * (apart_s / width_s) ** 2),
        # Where a note ends is as much a part of a file's notes as where it begins.
        "true_weight": 1 + 1.5 * np.exp(-np.abs(TIMES_S - note[:, 1]) / 0.08),
    }


def targets(example: Records) -> dict[str, Wave]:
    notes = example["notes"][: example["note_count"]].astype(float)
    first_s, last_s = example["unsure_s"]
    both = {**_live_targets(example, notes), **_offline_targets(example, notes)}
    both["is_sure"] = (first_s >= TIMES_S) | (last_s <= TIMES_S)
    return {name: values.astype(f32) for name, values in both.items()}
