"""Surveyed clips on disk, each with what the networks should say at every frame."""

from pathlib import Path

import numpy as np

from pitchwire.engine.kernel import Records, f32, new, record
from pitchwire.engine.notes.network import (
    AGES_S,
    ELSEWHERE,
    EVIDENCE_COUNT,
    NEAR,
    RISE_UNIT_DB,
    SILENT,
)
from pitchwire.engine.notes.tonality import OFFSETS
from pitchwire.engine.timebase import FRAME_S, frames_in

from .clip import Wave
from .features import FRAMES, TIMES_S, playing_at, survey
from .sources import Material

_MOST_NOTES = 384
_ATTACK_S = 0.08

LESSON = record(
    evidence=(np.float16, (FRAMES, EVIDENCE_COUNT)),
    pitch=(f32, FRAMES),
    level_db=(f32, FRAMES),
    notes=(f32, (_MOST_NOTES, 3)),
    note_count=np.int64,
    lead_s=np.float64,
    is_recorded=np.bool_,
)


def write_lessons(
    material: Material, ranker: Records, seeds: range, shares: dict[str, float], path: Path
) -> None:
    """Goes on after the lessons that the file has."""
    done = len(read_lessons(path))
    with path.open("ab") as file:
        file.truncate(done * LESSON.itemsize)
        for seed in seeds[done:]:
            heard, lesson = survey(material, ranker, seed, shares), new(LESSON)
            for field in ("evidence", "pitch", "level_db"):
                lesson[field] = heard.reports[field]
            clip = heard.clip
            notes = clip.notes[clip.notes[:, 0] < TIMES_S[-1]]
            lesson["notes"][0, : len(notes)], lesson["note_count"] = notes, len(notes)
            lesson["lead_s"], lesson["is_recorded"] = clip.lead_s, clip.is_recorded
            file.write(lesson.tobytes())


def read_lessons(path: Path) -> Records:
    count = path.stat().st_size // LESSON.itemsize if path.exists() else 0
    return np.memmap(path, LESSON, "r", shape=count) if count else new(LESSON, 0)


def _place(offset: Wave, sounding: Wave) -> Wave:
    """An index into the verdict's `place`, with a fraction between two offsets."""
    within = np.interp(offset, OFFSETS, np.arange(len(OFFSETS)))
    return np.where(sounding, np.where(np.abs(offset) < OFFSETS[-1], within, ELSEWHERE), SILENT)


def _live_answers(lesson: Records, notes: Wave) -> dict[str, Wave]:
    note, sounding, age_s = playing_at(notes - (lesson["lead_s"], 0, 0), TIMES_S)
    offset = note[:, 2] - lesson["pitch"]
    attack = np.clip(
        (note[:, :1] / FRAME_S).astype(int) + range(frames_in(_ATTACK_S)), 0, FRAMES - 1
    )
    level_db = lesson["level_db"]
    return {
        "place": _place(offset, sounding),
        "age": np.searchsorted(AGES_S, age_s, side="right") - 1,
        "is_near": np.abs(offset) < NEAR,
        "rise": np.clip(level_db[attack].max(axis=1) - level_db, -10, 30) / RISE_UNIT_DB,
        "rise_weight": sounding & (age_s < _ATTACK_S),
        # The first moments of a note decide the speed and the wrong notes.
        "weight": 1 + 2.0 * np.exp(-age_s / 0.08),
    }


def _hindsight_answers(lesson: Records, notes: Wave) -> dict[str, Wave]:
    note, sounding, _ = playing_at(notes, TIMES_S)
    width_s = 0.016 if lesson["is_recorded"] else 0.01
    onsets_s = np.concatenate([[-9], np.sort(notes[:, 0]), [1e9]])
    after = np.searchsorted(onsets_s, TIMES_S)
    apart_s = np.minimum(TIMES_S - onsets_s[after - 1], onsets_s[after] - TIMES_S).clip(max=0.1)
    return {
        "true_place": _place(note[:, 2] - lesson["pitch"], sounding),
        "onset": np.exp(-0.5 * (apart_s / width_s) ** 2),
        # Where a note ends is as much a part of a file's notes as where it begins.
        "true_weight": 1 + 1.5 * np.exp(-np.abs(TIMES_S - note[:, 1]) / 0.08),
    }


def answers(lesson: Records) -> dict[str, Wave]:
    notes = lesson["notes"][: lesson["note_count"]].astype(float)
    both = {**_live_answers(lesson, notes), **_hindsight_answers(lesson, notes)}
    return {name: values.astype(f32) for name, values in both.items()}
