"""Plays clips to the engine's own signal stages, and keeps what they report."""

from dataclasses import dataclass, replace
from typing import Annotated

import numba
import numpy as np

from pitchwire.engine.analyser import Analyser, analyse, configure_analyser, new_analyser
from pitchwire.engine.dsp.resample import design_filter, take
from pitchwire.engine.kernel import copy
from pitchwire.engine.notes.features import NoteFeatures
from pitchwire.engine.pitch.candidates import MOST
from pitchwire.engine.pitch.features import PitchFeatures
from pitchwire.engine.pitch.ranking import RankerWeights, pitch_of
from pitchwire.engine.settings import Settings
from pitchwire.engine.structs import Floats, Records, Rows, Single, Struct
from pitchwire.engine.timebase import FRAME_S, HIGHEST_NOTE, LOWEST_NOTE, RATE_HZ, frames_in

from .augmentation import augment
from .clip import Clip, Random, Wave, delayed, sometimes
from .sources import Sources

FRAMES = 4500  # Long enough to learn a player, and for a rest after that.


class AnalysedFrame(Struct):
    features: Annotated[Floats, NoteFeatures.width]
    pitch: Single
    level_db: Single
    candidates: int
    candidate_pitches: Annotated[Floats, MOST]
    candidate_features: Annotated[Floats, (MOST, PitchFeatures.width)]


@dataclass
class AnalysedClip:
    rows: Records  # One for each frame.
    clip: Clip


@numba.njit(fastmath=True, error_model="numpy")  # type: ignore[untyped-decorator]
def _analyse_frames(
    analysers: Rows[Analyser],
    rankers: Rows[RankerWeights],
    table: Floats,
    samples: Floats,
    rows: Rows[AnalysedFrame],
) -> None:
    analyser, ranker, used = analysers[0], rankers[0], 0
    for frame in range(len(rows)):
        used += take(analyser.resampler, table, samples[used:])[0]
        analyse(analyser, ranker)
        row = rows[frame]
        copy(analyser.extractor.features.row, row.features)
        row.pitch, row.level_db = analyser.ranking.pitch, analyser.extractor.level_db
        row.candidates = analyser.candidates.count
        for index in range(analyser.candidates.count):
            row.candidate_pitches[index] = pitch_of(analyser.candidates.lags[index])
            copy(analyser.ranking.rows[index], row.candidate_features[index])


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


def analyse_clip(
    sources: Sources, ranker: Records, seed: int, shares: dict[str, float]
) -> AnalysedClip:
    random = np.random.default_rng(seed)
    # Some clips are the end of a longer one, which has filled the engine's slow memories.
    earlier = frames_in(sometimes(random, 0.15, 8, 30))
    clip = sources.draw(random, (earlier + FRAMES) * FRAME_S * 1.01, shares)
    clip = augment(random, clip, sources.surroundings)
    low, high = _range(random, np.concatenate([clip.notes[:, 2], *clip.chords.values()]))
    settings = Settings(
        source=clip.source if random.random() < 0.82 else "any",
        lowest_note=low,
        highest_note=high,
        gate_db=-90,
        ignore_background=clip.has_background or random.random() < 0.92,
    )
    analyser, rows = new_analyser(RATE_HZ), AnalysedFrame.zeros(earlier + FRAMES)
    configure_analyser(analyser, settings)
    _analyse_frames(analyser.array, ranker, design_filter(RATE_HZ), clip.samples, rows)
    cut_s = earlier * FRAME_S
    notes, (first_s, last_s) = delayed(clip.notes, -cut_s), clip.unsure_s
    clip = replace(clip, notes=notes[notes[:, 1] > 0], unsure_s=(first_s - cut_s, last_s - cut_s))
    return AnalysedClip(rows[earlier:], clip)


def playing_at(notes: Wave, times_s: Wave) -> tuple[Wave, Wave, Wave]:
    """At each time: the row of the last note to begin, whether it still sounds, and its age."""
    notes = np.vstack([(-99, -99, 0), notes[np.argsort(notes[:, 0])]])
    last = notes[np.searchsorted(notes[:, 0], times_s, side="right") - 1]
    return last, times_s < last[:, 1], times_s - last[:, 0]


TIMES_S = (np.arange(FRAMES) + 1) * FRAME_S  # When each frame's last sample arrives.
