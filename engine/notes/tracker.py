"""Starts and ends notes, as soon as each is likely enough."""

import math

import numpy as np

from ..frame import CORRECTION, GOES_ON, NO_NOTE, ONSET, RELEASE
from ..kernel import Record, record, stage
from ..settings import Settings
from ..timebase import FRAME_S
from .guess import GUESS, REACH, likeliest_key, weigh_key
from .network import RISE_UNIT_DB, SILENT
from .tuning import TUNING, in_tune, learn_from, set_tuning

SWING_S = 0.12  # Half a cycle of the slowest vibrato.
_QUICKEST_DOUBT = 0.5  # The doubt that a note-on may have, at the two ends of `response`.
_SUREST_DOUBT = 0.025
_USUAL_AGE_S = 0.024  # A younger note must be surer than that, as waiting costs it little.
_MOST_DOUBT = 0.5
_REPEAT_DOUBT = 0.6  # A repeat on the held key may have this share of the doubt.
# How long after a note-on a repeat can begin. A singer's "l" and its vowel are one note.
_REPEAT_S = {"any": 0.06, "voice": 0.1, "plucked": 0.03, "sustained": 0.03}
_YOUNG_S = 0.15  # An onset that is noticed later than this is not worth a second note-on.
_CORRECTION_CHANCE = 0.7
_CORRECTION_S = 0.012  # A young note is renamed after this long,
_LATE_S = 0.04  # and an old one, or one whose onset was missed, after this.
_OFF_KEY = 0.8  # Semitones from its key at which a note has the wrong name.
_CREPT_OFF_KEY = 1.05  # The same for a note that crept there, where a new one would be a stutter.
_RELEASE_CHANCE = 0.7
_RELEASE_S = 0.008
_SETTLING_S = 0.25  # The held pitch is the mean over about this long.

TRACKER = record(
    doubt=np.float64,
    vibrato=np.float64,  # In semitones.
    repeat_s=np.float64,
    tuning=TUNING,
    guess=GUESS,
    note=np.int64,
    note_pitch=np.float64,
    since_start_s=np.float64,
    rival=np.int64,  # A key that is not the held one,
    rival_s=np.float64,  # and for how long it has been likely.
    silent_s=np.float64,
)


def set_tracker(tracker: Record, settings: Settings) -> None:
    # Each step of `response` takes away the same share of the doubt.
    tracker["doubt"] = _QUICKEST_DOUBT * (_SUREST_DOUBT / _QUICKEST_DOUBT) ** settings.response
    tracker["vibrato"] = settings.vibrato_cents / 100
    tracker["repeat_s"] = _REPEAT_S[settings.source]
    set_tuning(tracker["tuning"], settings)


@stage
def _is_in_vibrato(tracker: Record, pitch: float) -> bool:
    return bool(tracker.note != NO_NOTE and abs(pitch - tracker.note_pitch) < tracker.vibrato)


@stage
def _guess(tracker: Record, verdict: Record, pitch: float) -> None:
    guess, tuned = tracker.guess, in_tune(tracker.tuning, pitch)
    key = likeliest_key(guess, verdict.place, tracker.tuning, tuned)
    if key != tracker.note:
        weigh_key(guess, verdict, key, tuned, min(_YOUNG_S, tracker.since_start_s))
        is_within_reach = abs(tuned + guess.offset - tracker.note) < REACH
        if not (is_within_reach and _is_in_vibrato(tracker, pitch + guess.offset)):
            return
    # Between two keys, the held one keeps the note.
    within_s = min(_YOUNG_S, tracker.since_start_s - tracker.repeat_s)
    weigh_key(guess, verdict, tracker.note, tuned, within_s)


@stage
def _has_wrong_name(tracker: Record, pitch: float) -> bool:
    is_young = tracker.note != NO_NOTE and tracker.since_start_s < _YOUNG_S
    has_crept = _is_in_vibrato(tracker, pitch) and not is_young
    off_key = abs(in_tune(tracker.tuning, pitch) - tracker.note)
    may_swing_back = off_key < tracker.vibrato
    needed_s = SWING_S if may_swing_back else _CORRECTION_S if is_young else _LATE_S
    return off_key > (_CREPT_OFF_KEY if has_crept else _OFF_KEY) and tracker.rival_s > needed_s


@stage
def _decide(tracker: Record, pitch: float) -> int:
    guess = tracker.guess
    doubt = min(tracker.doubt * math.sqrt(guess.age_s / _USUAL_AGE_S), _MOST_DOUBT)
    is_rival = guess.key != tracker.note and guess.played > _CORRECTION_CHANCE
    tracker.rival_s = tracker.rival_s * (guess.key == tracker.rival) + FRAME_S if is_rival else 0.0
    tracker.rival = guess.key
    if guess.key == tracker.note:
        return ONSET if guess.begun > 1 - _REPEAT_DOUBT * doubt else GOES_ON
    if guess.begun > 1 - doubt and not _is_in_vibrato(tracker, pitch):
        return ONSET
    return CORRECTION if _has_wrong_name(tracker, pitch) else GOES_ON


@stage
def _follow(tracker: Record, verdict: Record, frame: Record) -> int:
    _guess(tracker, verdict, frame.pitch)
    pitch = frame.pitch + tracker.guess.offset
    change = _decide(tracker, pitch)
    if change == GOES_ON and (tracker.guess.key == tracker.note or _is_in_vibrato(tracker, pitch)):
        share = tracker.guess.played * FRAME_S / min(tracker.since_start_s, _SETTLING_S)
        tracker.note_pitch += share * (pitch - tracker.note_pitch)
    return change


@stage
def track(tracker: Record, verdict: Record, frame: Record) -> None:
    """Fill in the frame's note."""
    tracker.since_start_s += FRAME_S
    if frame.may_sound and verdict.place[SILENT] < _RELEASE_CHANCE:
        tracker.silent_s = 0.0
        change = _follow(tracker, verdict, frame)
    else:
        tracker.silent_s, tracker.rival_s = tracker.silent_s + FRAME_S, 0.0
        change = RELEASE if tracker.note != NO_NOTE and tracker.silent_s > _RELEASE_S else GOES_ON

    if change != GOES_ON and tracker.note != NO_NOTE and tracker.since_start_s > SWING_S:
        learn_from(tracker.tuning, tracker.note_pitch)
    if change == RELEASE:
        tracker.note = NO_NOTE
    elif change != GOES_ON:
        tracker.note, tracker.note_pitch = tracker.guess.key, frame.pitch + tracker.guess.offset
        tracker.since_start_s = tracker.rival_s = 0.0
        frame.peak_db = frame.level_db + RISE_UNIT_DB * verdict.rise
    frame.change, frame.note, frame.note_pitch = change, tracker.note, tracker.note_pitch
