"""Turns the network's verdicts into notes that start and end, as soon as each is likely enough."""

import numpy as np

from ..frame import CORRECTION, GOES_ON, NO_NOTE, ONSET
from ..kernel import Floats, Record, clamp, record, stage
from ..settings import Settings
from ..timebase import FRAME_S
from .network import AGES_S, NEAR, OFFSETS, RISE_UNIT_DB, SILENT
from .tuning import TUNING, follow_drift, in_tune, set_tuning

SWING_S = 0.12  # Half a cycle of the slowest vibrato.
_QUICKEST, _SUREST = 0.3, 0.96  # The chance that a note needs, at the two ends of `response`.
_REACH = 0.72  # Semitones. A note played between two keys may take either.
_YOUNG_S = 0.15  # An onset that is noticed later than this is not worth a second note-on.
_REPEAT_S = 0.03  # Two onsets on one key are at least this far apart.
_REPEAT_SURER = 0.3  # A repeat needs this much of the remaining doubt gone.
_CORRECTION_CHANCE = 0.75
_CORRECTION_S = 0.024
_OFF_KEY = 0.8  # Semitones from its key at which a held note has the wrong name.
_RELEASE_CHANCE = 0.7
_RELEASE_S = 0.008
_SETTLING_S = 0.25  # The held pitch is the mean over about this long.

TRACKER = record(
    needed=np.float64,
    vibrato=np.float64,  # In semitones.
    tuning=TUNING,
    note=np.int64,
    note_pitch=np.float64,
    since_start_s=np.float64,
    rival=np.int64,  # A key that is not the held one,
    rival_s=np.float64,  # and for how long it has been likely.
    silent_s=np.float64,
)


def set_tracker(tracker: Record, settings: Settings) -> None:
    # Each step of `response` takes away the same share of the doubt.
    doubt = (1 - _QUICKEST) ** (1 - settings.response) * (1 - _SUREST) ** settings.response
    tracker["needed"] = 1 - doubt
    tracker["vibrato"] = settings.vibrato_cents / 100
    set_tuning(tracker["tuning"], settings)


@stage
def within_reach(apart: float) -> float:
    """How much of an offset's share of the scale lies within reach of a key."""
    return clamp(0.5 + (_REACH - abs(apart)) / (OFFSETS[1] - OFFSETS[0]), 0.0, 1.0)


@stage
def _likeliest_key(place: Floats, tuned: float) -> int:
    best, best_merit = 0, -1.0
    for key in range(round(tuned) - 2, round(tuned) + 3):
        merit = 0.0
        for index in range(len(OFFSETS)):
            apart = tuned + OFFSETS[index] - key
            merit += place[index] * within_reach(apart) * (1 - 0.3 * abs(apart))
        if merit > best_merit:
            best, best_merit = key, merit
    return best


@stage
def _chances(verdict: Record, from_key: float, age_s: float) -> tuple[float, float, float]:
    """That a key is being played; that it also began within `age_s`; and the note's offset."""
    young_if_near = young_if_apart = 0.0
    for index in range(len(AGES_S) - 1):
        if AGES_S[index + 1] <= age_s:
            young_if_near += verdict.age_if_near[index]
            young_if_apart += verdict.age_if_apart[index]
    played = begun = moment = 0.0
    for index in range(len(OFFSETS)):
        chance = verdict.place[index] * within_reach(from_key + OFFSETS[index])
        played += chance
        begun += chance * (young_if_near if abs(OFFSETS[index]) < NEAR else young_if_apart)
        moment += chance * OFFSETS[index]
    return played, begun, moment / (played + 1e-9)


@stage
def _end_note(tracker: Record) -> None:
    if tracker.note != NO_NOTE and tracker.since_start_s > SWING_S:
        follow_drift(tracker.tuning, tracker.note_pitch)
    tracker.note = NO_NOTE


@stage
def _decide(tracker: Record, key: int, pitch: float, played: float, begun: float) -> int:
    if key == tracker.note:
        tracker.rival_s = 0.0
        is_repeated = begun > tracker.needed + _REPEAT_SURER * (1 - tracker.needed)
        return ONSET if is_repeated else GOES_ON
    is_likely = played > max(_CORRECTION_CHANCE, tracker.needed)
    tracker.rival_s = tracker.rival_s * (key == tracker.rival) + FRAME_S if is_likely else 0.0
    tracker.rival = key
    is_held = tracker.note != NO_NOTE
    may_be_vibrato = is_held and abs(pitch - tracker.note_pitch) < tracker.vibrato
    if begun > tracker.needed and not may_be_vibrato:
        return ONSET
    is_off_key = abs(in_tune(tracker.tuning, pitch) - tracker.note) > _OFF_KEY
    has_stayed = tracker.rival_s > (SWING_S if may_be_vibrato else _CORRECTION_S)
    return CORRECTION if is_off_key and has_stayed else GOES_ON


@stage
def track(tracker: Record, verdict: Record, frame: Record) -> None:
    """Fill in the frame's note."""
    tracker.since_start_s += FRAME_S
    is_silent = verdict.place[SILENT] > _RELEASE_CHANCE or not frame.may_sound
    tracker.silent_s = tracker.silent_s + FRAME_S if is_silent else 0.0
    frame.change = GOES_ON
    if is_silent:
        tracker.rival_s = 0.0
        if tracker.silent_s > _RELEASE_S:
            _end_note(tracker)
    else:
        tuned = in_tune(tracker.tuning, frame.pitch)
        key = _likeliest_key(verdict.place, tuned)
        since_s = tracker.since_start_s - (_REPEAT_S if key == tracker.note else 0.0)
        played, begun, offset = _chances(verdict, tuned - key, min(since_s, _YOUNG_S))
        pitch = frame.pitch + offset
        if abs(in_tune(tracker.tuning, pitch) - tracker.note) < _REACH and key != tracker.note:
            # Between two keys, the held one keeps the note, and a new onset must be a repeat.
            if abs(pitch - tracker.note_pitch) < tracker.vibrato:
                key, since_s = tracker.note, tracker.since_start_s - _REPEAT_S
                played, begun, _ = _chances(verdict, tuned - key, min(since_s, _YOUNG_S))
        frame.change = _decide(tracker, key, pitch, played, begun)
        if frame.change != GOES_ON:
            _end_note(tracker)
            tracker.note, tracker.note_pitch = key, pitch
            tracker.since_start_s = tracker.rival_s = 0.0
            frame.peak_db = frame.level_db + RISE_UNIT_DB * verdict.rise
        elif key == tracker.note or abs(pitch - tracker.note_pitch) < tracker.vibrato:
            share = FRAME_S / min(tracker.since_start_s, _SETTLING_S)
            tracker.note_pitch += share * played * (pitch - tracker.note_pitch)
    frame.note, frame.note_pitch = tracker.note, tracker.note_pitch
