"""The evidence that a note has just begun, and for how it is going on.

An attack or a repeated note is a rise in level, a slur is a step in the pitch, and a sung syllable
is a change among the bands. Levels are relative, so the gain matters only to faint sound.
"""

import math

import numpy as np

from ..dsp.spectrum import BANDS, BINS, bands_db, fine_db
from ..kernel import Record, clamp, copy, decibels, f32, record, stage, vector
from ..pitch.ranking import CUE_COUNT, pitch_of
from ..settings import SOURCES
from ..timebase import HOP
from .foreground import FOREGROUND, STANDING, describe_standing, follow_foreground
from .tonality import EXPECTATION, TONALITY, expect, note_held_pitch

_PITCH_FRAMES_AGO = (1, 2, 3, 5, 8, 12, 18, 26, 38, 56)
_LEVEL_FRAMES_AGO = (1, 2, 4, 8, 16, 32)
_KEPT_FRAMES = 64
_HELD_CLARITY, _HELD_FRAMES, _HELD_WITHIN = 0.85, 10, 0.35  # What counts as a held pitch.
_DEPTH_DB = 55.0  # Changes further than this under the present level are not heard.

EVIDENCE = vector(
    cues=CUE_COUNT,
    chance=2,
    rival=3,
    small_steps=len(_PITCH_FRAMES_AGO),
    large_steps=len(_PITCH_FRAMES_AGO),
    from_settled=2,
    level_rise=len(_LEVEL_FRAMES_AGO),
    hop_level=1,
    under_peak=1,
    over_floor=1,
    bands=BANDS,
    quick_band_rise=BANDS,
    slow_band_rise=BANDS,
    flux=4,
    echo_rise=1,
    source=len(SOURCES) - 1,
    standing=STANDING,
    expectation=EXPECTATION,
)

ONSETS = record(
    evidence=EVIDENCE,
    foreground=FOREGROUND,
    tonality=TONALITY,
    source=np.int64,  # An index into SOURCES.
    frames=np.int64,
    pitches=(np.float64, _KEPT_FRAMES),
    levels_db=(np.float64, _KEPT_FRAMES),
    settled_pitch=np.float64,  # Follows the pitch slowly, so it lies mid-vibrato.
    level_db=np.float64,  # Over whole periods, so that a low note's level does not ripple.
    echo_left_db=np.float64,
)


@stage
def _hear_pitch(onsets: Record, ranking: Record, candidates: Record) -> None:
    evidence, pitch = onsets.evidence, ranking.pitch
    chance = ranking.chances[ranking.best]
    copy(ranking.rows[ranking.best], evidence.cues)
    evidence.chance[0] = 2 * chance - 1
    evidence.chance[1] = math.log((chance + 1e-3) / (1.001 - chance)) / 4
    rival = ranking.chances[ranking.runner_up] if ranking.runner_up != ranking.best else 0.0
    apart = pitch_of(candidates.lags[ranking.runner_up]) - pitch
    evidence.rival[0] = 2 * math.sqrt(rival)
    evidence.rival[1] = evidence.rival[0] * clamp(apart / 12, -1.5, 1.5)
    evidence.rival[2] = evidence.rival[0] * max(0.0, 1 - abs(abs(apart) - 12))

    onsets.pitches[onsets.frames % _KEPT_FRAMES] = pitch
    for index in range(len(_PITCH_FRAMES_AGO)):
        step = pitch - onsets.pitches[(onsets.frames - _PITCH_FRAMES_AGO[index]) % _KEPT_FRAMES]
        evidence.small_steps[index] = 1.5 * step / (abs(step) + 0.5)
        evidence.large_steps[index] = 1.5 * abs(step) / (abs(step) + 5)
    away = pitch - onsets.settled_pitch
    evidence.from_settled[0] = clamp(away, -2.0, 2.0)
    evidence.from_settled[1] = clamp(away / 8, -2.0, 2.0)
    onsets.settled_pitch += chance * away * (0.03 if abs(away) < 1.2 else 0.1)


@stage
def _hear_level(onsets: Record, history: Record, gate: Record, lag: float) -> None:
    evidence = onsets.evidence
    window = int(lag * math.ceil(1.5 * HOP / lag) + 0.5)
    level_db = onsets.level_db = decibels(history.energy[window] / window)
    onsets.levels_db[onsets.frames % _KEPT_FRAMES] = level_db
    for index in range(len(_LEVEL_FRAMES_AGO)):
        rise_db = (
            level_db - onsets.levels_db[(onsets.frames - _LEVEL_FRAMES_AGO[index]) % _KEPT_FRAMES]
        )
        evidence.level_rise[index] = 2.5 * rise_db / (abs(rise_db) + 8)
    evidence.hop_level = clamp(decibels(history.energy[HOP] / HOP) - level_db, -20.0, 20.0) / 8
    evidence.under_peak = 1 + clamp(level_db - gate.peak_db, -60.0, 6.0) / 20
    evidence.over_floor = clamp(level_db - gate.floor_db, -5.0, 40.0) / 20 - 1


@stage
def _hear_timbre(onsets: Record, spectrum: Record, echo: Record) -> None:
    evidence = onsets.evidence
    lowest_db = onsets.level_db - _DEPTH_DB
    now, lately, earlier = bands_db(spectrum, 0), bands_db(spectrum, 2), bands_db(spectrum, 10)
    for band in range(BANDS):
        level_db = max(now[band], lowest_db)
        quick_db = level_db - max(lately[band], lowest_db)
        slow_db = level_db - max(earlier[band], lowest_db)
        evidence.bands[band] = min(2.0, 1 + (level_db - onsets.level_db) / 25)
        evidence.quick_band_rise[band] = 2 * quick_db / (abs(quick_db) + 10)
        evidence.slow_band_rise[band] = 2 * slow_db / (abs(slow_db) + 12)

    audible_db = f32(spectrum.strongest_db - 45)
    for index in range(2):
        fine, past = fine_db(spectrum, 0), fine_db(spectrum, 2 + 5 * index)
        gained = lost = f32(0)
        for place in range(BINS):
            change_db = max(fine[place], audible_db) - max(past[place], audible_db)
            gained += max(change_db, f32(0))
            lost += max(-change_db, f32(0))
        evidence.flux[2 * index] = min(3.0, math.sqrt(gained / BINS) / 1.5)
        evidence.flux[2 * index + 1] = min(3.0, math.sqrt(lost / BINS) / 1.5)

    evidence.echo_rise = clamp(echo.left_db - onsets.echo_left_db, -20.0, 20.0) / 8
    onsets.echo_left_db += 0.1 * (echo.left_db - onsets.echo_left_db)


@stage
def _hear_player(onsets: Record, pitch: float, clarity: float) -> None:
    evidence, foreground = onsets.evidence, onsets.foreground
    follow_foreground(foreground, onsets.level_db, pitch, clarity, evidence.bands)
    describe_standing(evidence.standing, foreground, onsets.level_db, pitch)
    moved = abs(pitch - onsets.pitches[(onsets.frames - _HELD_FRAMES) % _KEPT_FRAMES])
    is_players = foreground.away_s == 0 or not foreground.is_on
    if is_players and clarity > _HELD_CLARITY and moved < _HELD_WITHIN:
        note_held_pitch(onsets.tonality, pitch)
    expect(evidence.expectation, onsets.tonality, pitch)


@stage
def gather_evidence(onsets: Record, ear: Record) -> None:
    onsets.frames += 1
    _hear_pitch(onsets, ear.ranking, ear.candidates)
    _hear_level(onsets, ear.history, ear.gate, ear.ranking.lag)
    _hear_timbre(onsets, ear.spectrum, ear.echo)
    _hear_player(onsets, ear.ranking.pitch, ear.yin.confidence)
    for index in range(len(SOURCES) - 1):
        onsets.evidence.source[index] = 1.0 if onsets.source == index + 1 else 0.0
