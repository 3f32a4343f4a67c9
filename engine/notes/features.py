"""The network's input: signs that a note has just begun, and of how it is going on.

An attack or a repeated note is a rise in level, a slur is a step in the pitch, and a sung syllable
is a change among the bands. Levels are relative, so the gain matters only to faint sound.
"""

import math
from typing import Annotated

from ..dsp.gate import Gate
from ..dsp.history import History
from ..dsp.spectrum import BANDS, BINS, Spectrum, bands_db, fine_db
from ..kernel import clamp, copy, decibels, f32, stage
from ..pitch.cancellation import Canceller
from ..pitch.candidates import Candidates
from ..pitch.features import PitchFeatures
from ..pitch.ranking import Ranking, pitch_of
from ..settings import SOURCES
from ..structs import Doubles, Floats, Single, Struct, Vector
from ..timebase import HOP
from .foreground import Foreground, Prominence, follow_foreground, measure_prominence
from .tonality import Expectation, Tonality, expect, note_held_pitch

_PITCH_FRAMES_AGO = (1, 2, 3, 5, 8, 12, 18, 26, 38, 56)
_LEVEL_FRAMES_AGO = (1, 2, 4, 8, 16, 32)
_KEPT_FRAMES = 64
_HELD_CLARITY, _HELD_FRAMES, _HELD_WITHIN = 0.85, 10, 0.35  # What counts as a held pitch.
_DEPTH_DB = 55.0  # Changes further than this under the present level are not heard.


class NoteFeatures(Vector):
    pitch: Annotated[Floats, PitchFeatures.width]
    chance: Annotated[Floats, 2]
    rival: Annotated[Floats, 3]
    small_steps: Annotated[Floats, len(_PITCH_FRAMES_AGO)]
    large_steps: Annotated[Floats, len(_PITCH_FRAMES_AGO)]
    from_settled: Annotated[Floats, 2]
    level_rise: Annotated[Floats, len(_LEVEL_FRAMES_AGO)]
    hop_level: Single
    under_peak: Single
    over_floor: Single
    bands: Annotated[Floats, BANDS]
    quick_band_rise: Annotated[Floats, BANDS]
    slow_band_rise: Annotated[Floats, BANDS]
    flux: Annotated[Floats, 4]
    residual_rise: Single
    source: Annotated[Floats, len(SOURCES) - 1]
    prominence: Prominence
    expectation: Expectation


class FeatureExtractor(Struct):
    features: NoteFeatures
    foreground: Foreground
    tonality: Tonality
    source: int  # An index into SOURCES.
    frames: int
    pitches: Annotated[Doubles, _KEPT_FRAMES]
    levels_db: Annotated[Doubles, _KEPT_FRAMES]
    settled_pitch: float  # Follows the pitch slowly, so it lies mid-vibrato.
    level_db: float  # Over whole periods, so that a low note's level does not ripple.
    residual_db: float


@stage
def extract_pitch(extractor: FeatureExtractor, ranking: Ranking, candidates: Candidates) -> None:
    features, pitch = extractor.features, ranking.pitch
    chance = ranking.chances[ranking.best]
    copy(ranking.rows[ranking.best], features.pitch)
    features.chance[0] = 2 * chance - 1
    features.chance[1] = math.log((chance + 1e-3) / (1.001 - chance)) / 4
    rival = ranking.chances[ranking.runner_up] if ranking.runner_up != ranking.best else 0.0
    apart = pitch_of(candidates.lags[ranking.runner_up]) - pitch
    features.rival[0] = 2 * math.sqrt(rival)
    features.rival[1] = features.rival[0] * clamp(apart / 12, -1.5, 1.5)
    features.rival[2] = features.rival[0] * max(0.0, 1 - abs(abs(apart) - 12))

    extractor.pitches[extractor.frames % _KEPT_FRAMES] = pitch
    for index in range(len(_PITCH_FRAMES_AGO)):
        step = (
            pitch - extractor.pitches[(extractor.frames - _PITCH_FRAMES_AGO[index]) % _KEPT_FRAMES]
        )
        features.small_steps[index] = 1.5 * step / (abs(step) + 0.5)
        features.large_steps[index] = 1.5 * abs(step) / (abs(step) + 5)
    away = pitch - extractor.settled_pitch
    features.from_settled[0] = clamp(away, -2.0, 2.0)
    features.from_settled[1] = clamp(away / 8, -2.0, 2.0)
    extractor.settled_pitch += chance * away * (0.03 if abs(away) < 1.2 else 0.1)


@stage
def extract_level(extractor: FeatureExtractor, history: History, gate: Gate, lag: float) -> None:
    features = extractor.features
    window = int(lag * math.ceil(1.5 * HOP / lag) + 0.5)
    level_db = extractor.level_db = decibels(history.energy[window] / window)
    extractor.levels_db[extractor.frames % _KEPT_FRAMES] = level_db
    for index in range(len(_LEVEL_FRAMES_AGO)):
        rise_db = (
            level_db
            - extractor.levels_db[(extractor.frames - _LEVEL_FRAMES_AGO[index]) % _KEPT_FRAMES]
        )
        features.level_rise[index] = 2.5 * rise_db / (abs(rise_db) + 8)
    features.hop_level = clamp(decibels(history.energy[HOP] / HOP) - level_db, -20.0, 20.0) / 8
    features.under_peak = 1 + clamp(level_db - gate.peak_db, -60.0, 6.0) / 20
    features.over_floor = clamp(level_db - gate.floor_db, -5.0, 40.0) / 20 - 1


@stage
def extract_timbre(extractor: FeatureExtractor, spectrum: Spectrum, canceller: Canceller) -> None:
    features = extractor.features
    lowest_db = extractor.level_db - _DEPTH_DB
    now, lately, earlier = bands_db(spectrum, 0), bands_db(spectrum, 2), bands_db(spectrum, 10)
    for band in range(BANDS):
        level_db = max(now[band], lowest_db)
        quick_db = level_db - max(lately[band], lowest_db)
        slow_db = level_db - max(earlier[band], lowest_db)
        features.bands[band] = min(2.0, 1 + (level_db - extractor.level_db) / 25)
        features.quick_band_rise[band] = 2 * quick_db / (abs(quick_db) + 10)
        features.slow_band_rise[band] = 2 * slow_db / (abs(slow_db) + 12)

    audible_db = f32(spectrum.strongest_db - 45)
    for index in range(2):
        fine, past = fine_db(spectrum, 0), fine_db(spectrum, 2 + 5 * index)
        gained = lost = f32(0)
        for place in range(BINS):
            change_db = max(fine[place], audible_db) - max(past[place], audible_db)
            gained += max(change_db, f32(0))
            lost += max(-change_db, f32(0))
        features.flux[2 * index] = min(3.0, math.sqrt(gained / BINS) / 1.5)
        features.flux[2 * index + 1] = min(3.0, math.sqrt(lost / BINS) / 1.5)

    features.residual_rise = clamp(canceller.residual_db - extractor.residual_db, -20.0, 20.0) / 8
    extractor.residual_db += 0.1 * (canceller.residual_db - extractor.residual_db)


@stage
def extract_player(extractor: FeatureExtractor, pitch: float, clarity: float) -> None:
    features, foreground = extractor.features, extractor.foreground
    follow_foreground(foreground, extractor.level_db, pitch, clarity, features.bands)
    measure_prominence(features.prominence, foreground, extractor.level_db, pitch)
    moved = abs(pitch - extractor.pitches[(extractor.frames - _HELD_FRAMES) % _KEPT_FRAMES])
    is_players = foreground.away_s == 0 or not foreground.is_on
    if is_players and clarity > _HELD_CLARITY and moved < _HELD_WITHIN:
        note_held_pitch(extractor.tonality, pitch)
    expect(features.expectation, extractor.tonality, pitch)
    for index in range(len(SOURCES) - 1):
        features.source[index] = 1.0 if extractor.source == index + 1 else 0.0
