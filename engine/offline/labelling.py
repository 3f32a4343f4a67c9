"""Gives each segment its note, its attack and its transition to the next note (Lee)."""

import numpy as np
from numpy.typing import NDArray

from ..frame import GOES_ON, NO_NOTE, ONSET, RELEASE, Frame
from ..kernel import decibels, stage
from ..notes.network import ATTACK_S, LOUDEST_S
from ..notes.tonality import OFFSETS
from ..notes.tracker import SWING_S
from ..notes.tuning import Tuning, configure_tuning, in_tune, learn_from
from ..settings import Settings
from ..structs import Rows, Struct
from ..timebase import FRAME_S, frames_in
from .backward_pass import SmoothedPosterior
from .segmentation import CARRIED_OVER, REST

_SHORTEST = frames_in(0.028)  # A lone frame is no note (Park and Hwang), nor are a few.
_ATTACK, _LOUDEST = frames_in(ATTACK_S), frames_in(LOUDEST_S)
_SWING = frames_in(SWING_S)
_WIDE = 0.75  # Semitones. The networks may take a wider swing of a vibrato for a new note.
_FADED_DB = 20.0  # Under its attack.
_RISE_DB = 2.0  # The least that a new pluck adds.
# Before a rest, a note lasts up to this much longer than the network says, while its pitch holds.
_TAIL_S = {"any": 0.02, "voice": 0.0, "plucked": 0.0, "sustained": 0.044}
_TAIL_DB, _TAIL_WITHIN = 30.0, 0.7  # Under its attack, and semitones from its pitch.
_SLIDE_PARTS = 6
_SLIDE_STEP = 0.016  # Semitones in a frame: four a second.
_HOLDS_WITHIN = 0.55  # Semitones. Further from its pitch, a note is in transition (Lee).


class Labeller(Struct):
    tuning: Tuning
    vibrato: float  # In semitones.
    lowest_note: int
    highest_note: int
    is_plucked: bool
    tail_frames: int
    # As of the last settled frame.
    state: int
    note: int
    age: int  # Of the note, in frames.
    note_pitch: float
    peak_db: float  # Of the last note's attack. Like its pitch, it outlasts the note.
    last_db: float  # The level shortly before the end of the last segment.
    has_swung: bool  # The last segment was only a swing of the note's vibrato.


def configure_labeller(labeller: Labeller, settings: Settings) -> None:
    labeller.vibrato = settings.vibrato_cents / 100
    labeller.lowest_note, labeller.highest_note = settings.lowest_note, settings.highest_note
    labeller.is_plucked = settings.source == "plucked"
    labeller.tail_frames = frames_in(_TAIL_S[settings.source])
    configure_tuning(labeller.tuning, settings)


@stage
def _mean_pitch(
    frames: Rows[Frame], smoothed_rows: Rows[SmoothedPosterior], roughly: float
) -> float:
    weight, moment = 1e-6, 0.0
    for frame in range(len(frames)):
        for index in range(len(OFFSETS)):
            apart = frames[frame].pitch + OFFSETS[index] - roughly
            if abs(apart) < 1:
                weight += smoothed_rows[frame].offsets[index]
                moment += smoothed_rows[frame].offsets[index] * apart
    return roughly + moment / weight


@stage
def _transition_s(frames: Rows[Frame], note_pitch: float) -> float:
    count = 0
    while count < len(frames) - _SHORTEST // 2:
        if abs(frames[len(frames) - 1 - count].pitch - note_pitch) < _HOLDS_WITHIN:
            break
        count += 1
    return count * FRAME_S


@stage
def _farthest(frames: Rows[Frame], note_pitch: float) -> float:
    apart = 0.0
    for index in range(len(frames)):
        apart = max(apart, abs(frames[index].pitch - note_pitch))
    return apart


@stage
def _only_slides(frames: Rows[Frame]) -> bool:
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
def _attack_db(frames: Rows[Frame]) -> float:
    window, peak = min(len(frames), _LOUDEST), 0.0
    for first in range(min(len(frames), _ATTACK) - window + 1):
        power = 0.0
        for index in range(first, first + window):
            power += 10 ** (frames[index].level_db / 10)
        peak = max(peak, power / window)
    return decibels(peak)


@stage
def _has_rung_out(labeller: Labeller, frames: Rows[Frame]) -> bool:
    """As live, but hindsight tells a soft pluck from the hand that leaves: a pluck lasts."""
    peak_db, is_a_touch = _attack_db(frames), labeller.note != NO_NOTE and len(frames) < _SWING
    has_risen = peak_db > labeller.last_db + _RISE_DB
    return peak_db < labeller.peak_db - _FADED_DB and (is_a_touch or not has_risen)


@stage
def _label(
    labeller: Labeller,
    frames: Rows[Frame],
    smoothed_rows: Rows[SmoothedPosterior],
    state: int,
    is_followed: bool,
) -> int:
    """Move the labeller on to a new segment. Returns the change that its first frame brings."""
    if state == REST or (len(frames) < _SHORTEST and labeller.note == NO_NOTE):
        labeller.note, labeller.has_swung = NO_NOTE, False
        return RELEASE
    pitch = _mean_pitch(frames, smoothed_rows, state / 2)
    note = round(in_tune(labeller.tuning, pitch))
    if (
        labeller.is_plucked
        and note == round(in_tune(labeller.tuning, labeller.note_pitch))
        and _has_rung_out(labeller, frames)
    ):
        return GOES_ON
    if note == labeller.note and labeller.age < _SHORTEST:  # Its attack straddles two chunks.
        return GOES_ON
    has_centre = labeller.note != NO_NOTE and labeller.age >= _SWING  # A trill's notes are shorter.
    is_close = has_centre and abs(pitch - labeller.note_pitch) < labeller.vibrato
    is_wide = _WIDE < _farthest(frames, labeller.note_pitch) < labeller.vibrato
    swings_away = is_close and (is_wide or note != labeller.note) and len(frames) < _SWING
    swings_back = labeller.has_swung and note == labeller.note
    labeller.has_swung = swings_away
    is_transition = is_followed and labeller.note != NO_NOTE and _only_slides(frames)
    if swings_away or swings_back or is_transition or len(frames) < _SHORTEST:
        return GOES_ON
    if not labeller.lowest_note <= note <= labeller.highest_note:
        labeller.note = NO_NOTE
        return RELEASE
    labeller.note, labeller.note_pitch, labeller.peak_db = note, pitch, _attack_db(frames)
    if len(frames) > _SWING:
        learn_from(labeller.tuning, pitch)
    return ONSET


@stage
def _is_in_tail(labeller: Labeller, frame: Frame) -> bool:
    is_loud = frame.level_db > labeller.peak_db - _TAIL_DB
    return is_loud and abs(frame.pitch - labeller.note_pitch) < _TAIL_WITHIN


@stage
def label_notes(
    labeller: Labeller,
    frames: Rows[Frame],
    smoothed_rows: Rows[SmoothedPosterior],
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
            change = _label(labeller, segment, smoothed_rows[first:end], states[first], is_followed)
        last = min(len(frames), end + labeller.tail_frames * (labeller.note != NO_NOTE))
        while end < last and states[end] == REST and _is_in_tail(labeller, frames[end]):
            end += 1
        segment = frames[first:end]
        labeller.age = (0 if change == ONSET else labeller.age) + min(end, settled) - first
        labeller.state, began = states[first], began if change == GOES_ON else first
        for index in range(len(segment)):
            frame = segment[index]
            frame.change, frame.note, frame.note_pitch = GOES_ON, labeller.note, labeller.note_pitch
            frame.transition_s = 0
        segment[0].change, segment[0].peak_db = change, _attack_db(segment)
        labeller.last_db = segment[max(0, len(segment) - _SHORTEST)].level_db
        if is_followed:
            frames[end - 1].transition_s = _transition_s(frames[began:end], labeller.note_pitch)
        first = end
