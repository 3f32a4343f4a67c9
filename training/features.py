"""Plays clips to the engine's own signal stages, and keeps what they report."""

from dataclasses import dataclass

import numba
import numpy as np

from pitchwire.engine.analyser import hear, new_ear, tune_ear
from pitchwire.engine.dsp.resample import design_filter, take
from pitchwire.engine.kernel import Floats, Records, copy, f32, new, record
from pitchwire.engine.notes.features import EVIDENCE
from pitchwire.engine.pitch.candidates import MOST
from pitchwire.engine.pitch.ranking import CUE_COUNT, pitch_of
from pitchwire.engine.settings import Settings
from pitchwire.engine.timebase import FRAME_S, HIGHEST_NOTE, LOWEST_NOTE, RATE_HZ

from .augmentation import surround
from .clip import Clip, Random, Wave
from .sources import Material

FRAMES = 4500  # Long enough to learn a player, and for a rest after that.

REPORT = record(
    evidence=(f32, EVIDENCE["row"].shape[0]),
    pitch=f32,
    level_db=f32,
    candidates=np.int64,
    candidate_pitches=(f32, MOST),
    cues=(f32, (MOST, CUE_COUNT)),
)


@dataclass
class Survey:
    reports: Records  # One for each frame.
    clip: Clip


@numba.njit(fastmath=True, error_model="numpy")  # type: ignore[untyped-decorator]
def _report(
    ears: Records, rankers: Records, table: Floats, samples: Floats, reports: Records
) -> None:
    ear, ranker, used = ears[0], rankers[0], 0
    for frame in range(len(reports)):
        used += take(ear.resampler, table, samples[used:])[0]
        hear(ear, ranker)
        report = reports[frame]
        copy(ear.onsets.evidence.row, report.evidence)
        report.pitch, report.level_db = ear.ranking.pitch, ear.onsets.level_db
        report.candidates = ear.candidates.count
        for index in range(ear.candidates.count):
            report.candidate_pitches[index] = pitch_of(ear.candidates.lags[index])
            copy(ear.ranking.rows[index], report.cues[index])


def _range(random: Random, pitches: Wave) -> tuple[int, int]:
    """As presets are: some close round the notes, some far too wide, and a few too narrow."""
    pitches = pitches if len(pitches) else random.uniform(30, 90, 2)
    below, above = random.uniform(0, 24 if random.random() < 0.75 else 70, 2)
    low, high = np.floor(pitches.min() - below), np.ceil(pitches.max() + above)
    if random.random() < 0.09:
        cut = np.quantile(pitches, random.uniform(0.2, 0.8))
        low, high = (cut, max(high, cut + 12)) if random.random() < 0.5 else (low - 12, cut)
    low, high = np.clip((low, high), LOWEST_NOTE, HIGHEST_NOTE)
    return int(low), int(high)


def survey(material: Material, ranker: Records, seed: int, shares: dict[str, float]) -> Survey:
    random = np.random.default_rng(seed)
    clip = surround(random, material.draw(random, FRAMES * FRAME_S * 1.01, shares), material.world)
    low, high = _range(random, clip.notes[:, 2])
    settings = Settings(
        source=clip.source if random.random() < 0.82 else "any",
        lowest_note=low,
        highest_note=high,
        gate_db=-90,
    )
    ear, reports = new_ear(RATE_HZ), new(REPORT, FRAMES)
    tune_ear(ear[0], settings)
    _report(ear, ranker, design_filter(RATE_HZ), clip.samples, reports)
    return Survey(reports, clip)


def playing_at(notes: Wave, times_s: Wave) -> tuple[Wave, Wave, Wave]:
    """At each time: the row of the last note to begin, whether it still sounds, and its age."""
    notes = np.vstack([(-9, -9, 0), notes[np.argsort(notes[:, 0])]])
    last = notes[np.searchsorted(notes[:, 0], times_s, side="right") - 1]
    return last, times_s < last[:, 1], times_s - last[:, 0]


TIMES_S = (np.arange(FRAMES) + 1) * FRAME_S  # When each frame's last sample arrives.
