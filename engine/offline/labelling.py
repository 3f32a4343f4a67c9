"""Gives each segment its key, its attack and its transition to the next note (Lee)."""

import numpy as np
from numpy.typing import NDArray

from ..frame import GOES_ON, NO_NOTE, ONSET, RELEASE
from ..kernel import SILENCE_DB, Record, Records, record, stage
from ..notes.tonality import OFFSETS
from ..notes.tracker import SWING_S
from ..notes.tuning import TUNING, in_tune, learn_from, set_tuning
from ..settings import Settings
from ..timebase import FRAME_S, frames_in
from .segmentation import CARRIED_OVER, REST

_SHORTEST = frames_in(0.028)  # A lone frame is no note (Park and Hwang), nor are a few.
_ATTACK = frames_in(0.08)
_SWING = frames_in(SWING_S)
_SLIDE_PARTS = 6
_SLIDE_STEP = 0.016  # Semitones in a frame: four a second.
_HOLDS_WITHIN = 0.55  # Semitones. Further from its pitch, a note is in transition (Lee).

NAMER = record(
    tuning=TUNING,
    vibrato=np.float64,  # In semitones.
    lowest_note=np.int64,
    highest_note=np.int64,
    # As of the last settled frame.
    state=np.int64,
    note=np.int64,
    note_pitch=np.float64,
    has_swung=np.bool_,  # The last segment was only a swing of the note's vibrato.
)


def set_namer(namer: Record, settings: Settings) -> None:
    namer["vibrato"] = settings.vibrato_cents / 100
    namer["lowest_note"], namer["highest_note"] = settings.lowest_note, settings.highest_note
    set_tuning(namer["tuning"], settings)


@stage
def _mean_pitch(frames: Records, reviews: Records, roughly: float) -> float:
    weight, moment = 1e-6, 0.0
    for frame in range(len(frames)):
        for index in range(len(OFFSETS)):
            apart = frames[frame].pitch + OFFSETS[index] - roughly
            if abs(apart) < 1:
                weight += reviews[frame].place[index]
                moment += reviews[frame].place[index] * apart
    return roughly + moment / weight


@stage
def _transition_s(frames: Records, note_pitch: float) -> float:
    count = 0
    while count < len(frames) - _SHORTEST // 2:
        if abs(frames[len(frames) - 1 - count].pitch - note_pitch) < _HOLDS_WITHIN:
            break
        count += 1
    return count * FRAME_S


@stage
def _only_slides(frames: Records) -> bool:
    """Whether the pitch moves one way in every part of a segment, and rests nowhere."""
    direction = 1 if frames[len(frames) - 1].pitch > frames[0].pitch else -1
    for part in range(_SLIDE_PARTS):
        first, last = (
            (part * (len(frames) - 1)) // _SLIDE_PARTS,
            ((part + 1) * (len(frames) - 1)) // _SLIDE_PARTS,
        )
        if direction * (frames[last].pitch - frames[first].pitch) <= _SLIDE_STEP * (last - first):
            return False
    return True


@stage
def _name(namer: Record, frames: Records, reviews: Records, state: int, is_followed: bool) -> int:
    """Move the namer on to a new segment. Returns the change that its first frame brings."""
    if state == REST or (len(frames) < _SHORTEST and namer.note == NO_NOTE):
        namer.note, namer.has_swung = NO_NOTE, False
        return RELEASE
    pitch = _mean_pitch(frames, reviews, state / 2)
    key = round(in_tune(namer.tuning, pitch))
    is_close = namer.note != NO_NOTE and abs(pitch - namer.note_pitch) < namer.vibrato
    swings_away = is_close and key != namer.note and len(frames) < _SWING
    swings_back = namer.has_swung and key == namer.note
    namer.has_swung = swings_away
    is_transition = is_followed and namer.note != NO_NOTE and _only_slides(frames)
    if swings_away or swings_back or is_transition or len(frames) < _SHORTEST:
        return GOES_ON
    if not namer.lowest_note <= key <= namer.highest_note:
        namer.note = NO_NOTE
        return RELEASE
    namer.note, namer.note_pitch = key, pitch
    if len(frames) > _SWING:
        learn_from(namer.tuning, pitch)
    return ONSET


@stage
def name_notes(
    namer: Record,
    frames: Records,
    reviews: Records,
    states: NDArray[np.int64],
    starts: NDArray[np.int64],
    settled: int,
) -> None:
    """Fill in the notes of the first `settled` frames."""
    first = began = 0
    while first < settled:
        end = first + 1
        while end < len(frames) and starts[end] == starts[first]:
            end += 1
        segment, change = frames[first:end], GOES_ON
        is_followed = end < len(frames) and states[end] != REST
        if starts[first] != CARRIED_OVER:
            change = _name(namer, segment, reviews[first:end], states[first], is_followed)
        namer.state, began = states[first], began if change == GOES_ON else first
        peak_db = SILENCE_DB
        for index in range(len(segment)):
            frame = segment[index]
            frame.change, frame.note, frame.note_pitch = GOES_ON, namer.note, namer.note_pitch
            frame.transition_s = 0
            peak_db = max(peak_db, frame.level_db) if index < _ATTACK else peak_db
        segment[0].change, segment[0].peak_db = change, peak_db
        if is_followed:
            frames[end - 1].transition_s = _transition_s(frames[began:end], namer.note_pitch)
        first = end
