"""Starts and ends notes, as soon as each is likely enough."""

import numpy as np

from ..frame import CORRECTION, GOES_ON, NO_NOTE, ONSET, RELEASE
from ..kernel import Record, record, stage
from ..settings import Settings
from ..timebase import FRAME_S
from .guess import GUESS, REACH, likeliest_key, weigh_key
from .network import RISE_UNIT_DB, SILENT
from .slide import SLIDE, passes_through, remember_pitch
from .tuning import TUNING, in_tune, learn_from, set_tuning

SWING_S = 0.12  # Half a cycle of the slowest vibrato.
_QUICKEST_DOUBT = 0.5  # The doubt that a note-on may have when `response` is 0,
_SUREST_SHARE = 0.05  # and the share of it that is left at 1.
_USUAL_AGE_S = 0.024  # A younger note must be surer than that, as waiting costs it little.
_MOST_DOUBT = 0.5  # A note is always more likely than not.
_LONE_FRAME = 0.25  # The share of a rise in the chance that waits a frame (Park and Hwang).
_REPEAT_DOUBT = 0.5  # A repeat on the held key may have this share of the doubt.
# How long after a note-on a repeat can begin. A singer's "l" and its vowel are one note.
_REPEAT_S = {"any": 0.06, "voice": 0.1, "plucked": 0.03, "sustained": 0.03}
_YOUNG_S = 0.15  # An onset that is noticed later than this is not worth a second note-on.
_CORRECTION_SUPPORT = 0.6  # The mean chance at which another key takes over with no onset.
_CORRECTION_S = 0.016  # That mean is over this long in a young note,
_LATE_S = 0.03  # and over this long in an old one, or a rest.
_OFF_KEY = 0.8  # Semitones from its key at which a note has the wrong name.
_CREPT_OFF_KEY = 0.9  # The same for a note that crept there, where a new one would be a stutter.
_RELEASE_CHANCE = 0.8  # Silence must be this likely,
_RELEASE_S = 0.008  # for longer than the gap in a slur.
_SETTLING_S = 0.25  # The held pitch is the mean over about this long.
_KEYS = 128

TRACKER = record(
    doubt=np.float64,
    vibrato=np.float64,  # In semitones.
    repeat_s=np.float64,
    tuning=TUNING,
    guess=GUESS,
    slide=SLIDE,
    begun=np.float64,  # As the last frame guessed it.
    support=(np.float64, _KEYS),
    note=np.int64,
    note_pitch=np.float64,
    since_start_s=np.float64,
    silent_s=np.float64,
)


def set_tracker(tracker: Record, settings: Settings) -> None:
    # Each step of `response` takes away the same share of the doubt.
    tracker["doubt"] = _QUICKEST_DOUBT * _SUREST_SHARE**settings.response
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
def _fade_support(tracker: Record, share: float) -> None:
    for key in range(_KEYS):
        tracker.support[key] *= 1 - share


@stage
def _gather_support(tracker: Record, pitch: float) -> None:
    is_young = tracker.note != NO_NOTE and tracker.since_start_s < _YOUNG_S
    may_swing_back = abs(in_tune(tracker.tuning, pitch) - tracker.note) < tracker.vibrato
    share = FRAME_S / (SWING_S if may_swing_back else _CORRECTION_S if is_young else _LATE_S)
    _fade_support(tracker, share)
    tracker.support[tracker.guess.key] += share * tracker.guess.played


@stage
def _has_wrong_name(tracker: Record, pitch: float) -> bool:
    has_crept = _is_in_vibrato(tracker, pitch) and tracker.since_start_s > _YOUNG_S
    off_key = abs(in_tune(tracker.tuning, pitch) - tracker.note)
    is_supported = tracker.support[tracker.guess.key] > _CORRECTION_SUPPORT
    return bool(is_supported and off_key > (_CREPT_OFF_KEY if has_crept else _OFF_KEY))


@stage
def _decide(tracker: Record, pitch: float) -> int:
    guess = tracker.guess
    doubt = min(tracker.doubt * guess.age_s / _USUAL_AGE_S, _MOST_DOUBT)
    begun = guess.begun - _LONE_FRAME * max(0.0, guess.begun - tracker.begun)
    tracker.begun = guess.begun
    if guess.key == tracker.note:
        return ONSET if begun > 1 - _REPEAT_DOUBT * doubt else GOES_ON
    if passes_through(tracker.slide, pitch):
        return GOES_ON
    if begun > 1 - doubt and not _is_in_vibrato(tracker, pitch):
        return ONSET
    return CORRECTION if _has_wrong_name(tracker, pitch) else GOES_ON


@stage
def _follow(tracker: Record, verdict: Record, frame: Record) -> int:
    _guess(tracker, verdict, frame.pitch)
    pitch = frame.pitch + tracker.guess.offset
    _gather_support(tracker, pitch)
    change = _decide(tracker, pitch)
    if change == GOES_ON and (tracker.guess.key == tracker.note or _is_in_vibrato(tracker, pitch)):
        share = tracker.guess.played * FRAME_S / min(tracker.since_start_s, _SETTLING_S)
        tracker.note_pitch += share * (pitch - tracker.note_pitch)
    return change


@stage
def track(tracker: Record, verdict: Record, frame: Record) -> None:
    """Fill in the frame's note."""
    tracker.since_start_s += FRAME_S
    remember_pitch(tracker.slide, frame.pitch)
    if frame.may_sound and verdict.place[SILENT] < _RELEASE_CHANCE:
        tracker.silent_s = 0.0
        change = _follow(tracker, verdict, frame)
    else:
        tracker.silent_s += FRAME_S
        _fade_support(tracker, 1.0)
        change = RELEASE if tracker.note != NO_NOTE and tracker.silent_s > _RELEASE_S else GOES_ON

    if change != GOES_ON and tracker.note != NO_NOTE and tracker.since_start_s > SWING_S:
        learn_from(tracker.tuning, tracker.note_pitch)
    if change == RELEASE:
        tracker.note = NO_NOTE
    elif change != GOES_ON:
        tracker.note, tracker.note_pitch = tracker.guess.key, frame.pitch + tracker.guess.offset
        tracker.since_start_s = 0.0
        _fade_support(tracker, 1.0)
        frame.peak_db = frame.level_db + RISE_UNIT_DB * verdict.rise
    frame.change, frame.note, frame.note_pitch = change, tracker.note, tracker.note_pitch
