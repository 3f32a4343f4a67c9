"""Surveyed clips on disk, each with what the networks should say at every frame."""

from pathlib import Path

import numpy as np

from pitchwire.engine.kernel import Records, f32, new, record
from pitchwire.engine.notes.network import (
    AGES_S,
    ELSEWHERE,
    EVIDENCE_COUNT,
    NEAR,
    OFFSETS,
    RISE_UNIT_DB,
    SILENT,
)
from pitchwire.engine.notes.onsets import EVIDENCE
from pitchwire.engine.sound.gate import PEAK_FALL_DB_PER_S
from pitchwire.engine.timebase import FRAME_S, frames_in

from .clip import Random, Wave
from .material import Material
from .survey import FRAMES, TIMES_S, playing_at, survey

_MOST_NOTES = 256
_LABEL_LEAD_S = 0.016  # People mark an onset about this long after it can first be heard.
_ATTACK_S = 0.08
_UNDER_PEAK = dict(EVIDENCE.fields or {})["under_peak"][1] // 4

LESSON = record(
    evidence=(np.float16, (FRAMES, EVIDENCE_COUNT)),
    pitch=(f32, FRAMES),
    level_db=(f32, FRAMES),
    notes=(f32, (_MOST_NOTES, 3)),
    note_count=np.int64,
    is_voice=np.bool_,
    is_recorded=np.bool_,
)


def write_lessons(material: Material, ranker: Records, seeds: range, path: Path) -> None:
    with path.open("ab") as file:
        for seed in seeds:
            heard, lesson = survey(material, ranker, seed), new(LESSON)
            for field in ("evidence", "pitch", "level_db"):
                lesson[field] = heard.reports[field]
            notes = heard.notes[heard.notes[:, 0] < TIMES_S[-1]]
            lesson["notes"][0, : len(notes)], lesson["note_count"] = notes, len(notes)
            lesson["is_voice"], lesson["is_recorded"] = heard.is_voice, heard.is_recorded
            file.write(lesson.tobytes())


def read_lessons(path: Path) -> Records:
    return np.memmap(path, LESSON, "r", shape=path.stat().st_size // LESSON.itemsize)


def after_a_bang(random: Random, lesson: Records) -> Wave:
    """Its evidence, had something far louder than the playing been heard at some moment."""
    evidence, level_db = np.array(lesson["evidence"]), lesson["level_db"]
    since_s = TIMES_S - random.uniform(-2, TIMES_S[-1] - 2)
    peak_db = level_db.max() + random.uniform(10, 50) - PEAK_FALL_DB_PER_S * since_s
    under = 1 + np.clip(level_db - peak_db, -60, 6) / 20  # As engine/notes/onsets.py scales it.
    column = evidence[:, _UNDER_PEAK]
    column[:] = np.where(since_s > 0, np.minimum(column, under), column)
    return evidence


def _place(offset: Wave, sounding: Wave) -> Wave:
    """An index into the verdict's `place`, with a fraction between two offsets."""
    within = np.interp(offset, OFFSETS, np.arange(len(OFFSETS)))
    return np.where(sounding, np.where(np.abs(offset) < OFFSETS[-1], within, ELSEWHERE), SILENT)


def _live_answers(lesson: Records, notes: Wave) -> dict[str, Wave]:
    lead_s = _LABEL_LEAD_S if lesson["is_recorded"] else 0.0
    note, sounding, age_s = playing_at(notes - (lead_s, 0, 0), TIMES_S)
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
    apart_s = np.abs(TIMES_S[:, None] - notes[:, 0]).min(axis=1, initial=1)
    return {
        "true_place": _place(note[:, 2] - lesson["pitch"], sounding),
        "onset": np.exp(-0.5 * (apart_s / width_s) ** 2),
    }


def answers(lesson: Records) -> dict[str, Wave]:
    notes = lesson["notes"][: lesson["note_count"]].astype(float)
    both = {**_live_answers(lesson, notes), **_hindsight_answers(lesson, notes)}
    return {name: values.astype(f32) for name, values in both.items()}
