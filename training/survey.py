"""Plays clips to the engine's own signal stages, and keeps what they report."""

from dataclasses import dataclass

import numba
import numpy as np

from pitchwire.engine.ear import hear, new_ear, tune_ear
from pitchwire.engine.kernel import Floats, Records, copy, f32, new, record
from pitchwire.engine.music import hz_of
from pitchwire.engine.notes.onsets import EVIDENCE
from pitchwire.engine.pitch.candidates import MOST
from pitchwire.engine.pitch.ranking import CUE_COUNT, pitch_of
from pitchwire.engine.sound.resample import design_filter, take
from pitchwire.engine.timebase import FRAME_S, HIGHEST_NOTE, LOWEST_NOTE, RATE_HZ

from .clip import Random, Wave
from .material import Material
from .surroundings import surround

FRAMES = 3000
_SPEED_STEP_HZ = 100  # A clip is sped up by declaring another rate, a multiple of this.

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
    notes: Wave  # Rows of onset (s), offset (s) and pitch.
    is_voice: bool
    is_recorded: bool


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


def _range(random: Random, pitches: Wave) -> tuple[float, float]:
    """As presets are: some close round the notes, and some far too wide."""
    pitches = pitches if len(pitches) else random.uniform(30, 90, 2)
    below, above = random.uniform(0, 24 if random.random() < 0.75 else 70, 2)
    return max(LOWEST_NOTE, pitches.min() - below), min(HIGHEST_NOTE, pitches.max() + above)


def survey(material: Material, ranker: Records, seed: int) -> Survey:
    random = np.random.default_rng(seed)
    clip, speed = material.draw(random, FRAMES * FRAME_S * 1.01)
    rate_hz = round(RATE_HZ * speed / _SPEED_STEP_HZ) * _SPEED_STEP_HZ
    speed = rate_hz / RATE_HZ
    notes = clip.notes / (speed, speed, 1) + (0, 0, 12 * np.log2(speed))
    low, high = _range(random, notes[:, 2])
    ear, reports = new_ear(rate_hz), new(REPORT, FRAMES)
    source = clip.source if random.random() < 0.8 else "any"
    tune_ear(ear[0], hz_of(low), hz_of(high), source, gate_db=-90, gain_db=0)
    samples = surround(random, clip, material.singing)
    _report(ear, ranker, design_filter(rate_hz), samples, reports)
    return Survey(reports, notes, clip.source == "voice", clip.is_recorded)


def playing_at(notes: Wave, times_s: Wave) -> tuple[Wave, Wave, Wave]:
    """At each time: the row of the last note to begin, whether it still sounds, and its age."""
    notes = np.vstack([(-9, -9, 0), notes[np.argsort(notes[:, 0])]])
    last = notes[np.searchsorted(notes[:, 0], times_s, side="right") - 1]
    return last, times_s < last[:, 1], times_s - last[:, 0]


TIMES_S = (np.arange(FRAMES) + 1) * FRAME_S  # When each frame's last sample arrives.
