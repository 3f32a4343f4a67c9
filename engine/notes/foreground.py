"""A slow memory of the player's level, timbre and register, which tells them from the room.

The network weighs what this reports. A sound far under the player's level is probably the room's,
until the player has been away for some seconds: then whoever is heard becomes the player.
"""

import math
from typing import Annotated

from ..dsp.spectrum import BANDS
from ..kernel import clamp, f32, stage
from ..structs import Doubles, Floats, Single, Struct, Vector
from ..timebase import FRAME_S, SILENCE_DB, frames_in

_TONAL, _TONAL_S = 0.7, 0.04  # Only a sound that is this clear for this long may be the player.
_RISE_S = 0.15
_NEAR_DB = 15.0  # Within this of the player's level, a sound is the player's.
_SAG_DB_PER_S = 1.5  # The level follows softer playing at this pace.
_AWAY_S = 3.5  # A known player is waited for this long, and one who has played less, less long.
_LOUDEST_SAG_DB_PER_S = 0.25
_KNOWN_S = 2.0  # A player is known after this much playing,
_ONE_NOTE_S = 0.4  # and not at all before this much.
_CHARACTER_S = 3.0
_FAINT_DB = -50.0  # Few notes are played under this level, and many accidents are.
_BLOCK_FRAMES, _BLOCKS = frames_in(0.25), 16
UNIT_DB = 15.0


class Prominence(Vector):
    known: Single
    away: Single
    under_player: Single
    under_loudest: Single
    recent_peak: Single
    over_trough: Annotated[Floats, 2]
    trough: Single
    other_timbre: Single
    other_register: Single
    faint: Single


class Foreground(Struct):
    is_on: bool
    level_db: float
    loudest_db: float  # Remembers for minutes.
    played_s: float
    away_s: float
    tonal_s: float
    pitch: float
    bands: Annotated[Floats, BANDS]
    recent_bands: Annotated[Floats, BANDS]
    frames: int
    # The extremes of the level in each of the last blocks, the newest first.
    troughs_db: Annotated[Doubles, _BLOCKS]
    peaks_db: Annotated[Doubles, _BLOCKS]


def forget_player(foreground: Foreground) -> None:
    foreground.played_s = foreground.away_s = 0
    foreground.level_db = foreground.loudest_db = SILENCE_DB


@stage
def _note_extremes(foreground: Foreground, level_db: float) -> None:
    troughs_db, peaks_db = foreground.troughs_db, foreground.peaks_db
    if foreground.frames % _BLOCK_FRAMES == 0:
        for block in range(_BLOCKS - 1, 0, -1):
            troughs_db[block], peaks_db[block] = troughs_db[block - 1], peaks_db[block - 1]
        troughs_db[0] = peaks_db[0] = level_db
    troughs_db[0], peaks_db[0] = min(troughs_db[0], level_db), max(peaks_db[0], level_db)
    foreground.frames += 1


@stage
def _learn(foreground: Foreground, level_db: float, pitch: float) -> None:
    if level_db > foreground.level_db:
        rise_db = (level_db - foreground.level_db) * FRAME_S / _RISE_S
        rise_db = rise_db if foreground.played_s else level_db - foreground.level_db
        foreground.level_db += rise_db
        foreground.played_s *= math.exp(-rise_db / _NEAR_DB)  # What came before was the room.
    elif level_db > foreground.level_db - _NEAR_DB:
        foreground.level_db -= _SAG_DB_PER_S * FRAME_S
    elif foreground.away_s < _AWAY_S * min(1.0, foreground.played_s / _KNOWN_S):
        return
    else:
        foreground.level_db = level_db
        if foreground.played_s < _KNOWN_S:  # One loud note leaves no memory.
            foreground.loudest_db, foreground.played_s = level_db, 0.0
    foreground.away_s = 0.0
    foreground.played_s = min(foreground.played_s + FRAME_S, _CHARACTER_S)
    share = FRAME_S / foreground.played_s
    foreground.pitch += share * (pitch - foreground.pitch)
    for band in range(BANDS):
        foreground.bands[band] += share * (foreground.recent_bands[band] - foreground.bands[band])


@stage
def follow_foreground(
    foreground: Foreground, level_db: float, pitch: float, clarity: float, bands: Floats
) -> None:
    _note_extremes(foreground, level_db)
    for band in range(BANDS):
        foreground.recent_bands[band] += f32(0.1) * (bands[band] - foreground.recent_bands[band])
    foreground.tonal_s = foreground.tonal_s + FRAME_S if clarity > _TONAL else 0.0
    foreground.away_s += FRAME_S
    if foreground.is_on and foreground.tonal_s > _TONAL_S:
        _learn(foreground, level_db, pitch)
    sagged_db = foreground.loudest_db - _LOUDEST_SAG_DB_PER_S * FRAME_S
    foreground.loudest_db = max(sagged_db, foreground.level_db)


@stage
def measure_prominence(
    prominence: Prominence, foreground: Foreground, level_db: float, pitch: float
) -> None:
    """How this frame stands beside the player. Most of it is 0 until a player is known."""
    known = min(1.0, foreground.played_s / _KNOWN_S) * (foreground.played_s > _ONE_NOTE_S)
    trough_db, peak_db = level_db, max(foreground.peaks_db[0], foreground.peaks_db[1])
    for block in range(min(_BLOCKS, 1 + (foreground.frames - 1) // _BLOCK_FRAMES)):
        trough_db = min(trough_db, foreground.troughs_db[block])
        if block < 5:
            prominence.over_trough[0] = min(level_db - trough_db, 50.0) / 20 - 1
    prominence.over_trough[1] = min(level_db - trough_db, 50.0) / 20 - 1
    prominence.known = known
    prominence.away = known * min(foreground.away_s, 2 * _AWAY_S) / _AWAY_S
    prominence.under_player = known * clamp(level_db - foreground.level_db, -50.0, 15.0) / UNIT_DB
    prominence.under_loudest = known * clamp(level_db - foreground.loudest_db, -60.0, 15.0) / 20
    prominence.recent_peak = known * clamp(peak_db - foreground.level_db, -50.0, 15.0) / UNIT_DB
    prominence.trough = known * clamp(trough_db - foreground.level_db, -70.0, 0.0) / 25
    apart = 0.0
    for band in range(BANDS):
        apart += abs(foreground.recent_bands[band] - foreground.bands[band])
    prominence.other_timbre = known * min(3.0, 3 * apart / BANDS)
    prominence.other_register = known * clamp((pitch - foreground.pitch) / 12, -2.5, 2.5)
    prominence.faint = clamp((_FAINT_DB - level_db) / 15, 0.0, 2.0)
