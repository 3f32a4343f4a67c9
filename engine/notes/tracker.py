"""Turns the network's verdicts into notes that start and end, as soon as each is likely enough."""

import numpy as np

from ..frame import CORRECTION, GOES_ON, NO_NOTE, ONSET
from ..kernel import Floats, Record, clamp, record, stage
from ..settings import Settings
from ..timebase import FRAME_S
from .network import AGES_S, NEAR, OFFSETS, RISE_UNIT_DB, SILENT
from .tuning import TUNING, follow_drift, in_tune, likelihood, set_tuning

SWING_S = 0.12  # Half a cycle of the slowest vibrato.
_QUICKEST, _SUREST = 0.3, 0.96  # The chance that a note needs, at the two ends of `response`.
_REACH = 0.72  # Semitones. A note played between two keys may take either.
_YOUNG_S = 0.15  # An onset that is noticed later than this is not worth a second note-on.
_REPEAT_S = 0.03  # Two onsets on one key are at least this far apart.
_REPEAT_SURER = 0.3  # A repeat needs this much of the remaining doubt gone.
_PATIENCE_S = 0.15  # The doubt that is allowed doubles in this time, so that no note goes unsent.
_CORRECTION_CHANCE = 0.7
_CORRECTION_S = 0.012  # A young note is renamed after this long, an old one after _LATE_S.
_LATE_S = 0.04
_OFF_KEY = 0.75  # Semitones from its key at which a held note has the wrong name.
_RELEASE_CHANCE = 0.7
_RELEASE_S = 0.008
_SETTLING_S = 0.25  # The held pitch is the mean over about this long.

TRACKER = record(
    doubt=np.float64,  # How much a new note may have.
    vibrato=np.float64,  # In semitones.
    tuning=TUNING,
    chances=(np.float64, len(OFFSETS)),
    note=np.int64,
    note_pitch=np.float64,
    since_start_s=np.float64,
    waited_s=np.float64,  # For how long a new note has been more likely than not.
    rival=np.int64,  # A key that is not the held one,
    rival_s=np.float64,  # and for how long it has been likely.
    silent_s=np.float64,
)


def set_tracker(tracker: Record, settings: Settings) -> None:
    # Each step of `response` takes away the same share of the doubt.
    response = settings.response
    tracker["doubt"] = (1 - _QUICKEST) ** (1 - response) * (1 - _SUREST) ** response
    tracker["vibrato"] = settings.vibrato_cents / 100
    set_tuning(tracker["tuning"], settings)


@stage
def within_reach(apart: float) -> float:
    """How much of an offset's share of the scale lies within reach of a key."""
    return clamp(0.5 + (_REACH - abs(apart)) / (OFFSETS[1] - OFFSETS[0]), 0.0, 1.0)


@stage
def _favour_keys(tracker: Record, place: Floats, tuned: float) -> None:
    """The network knows no keys. But a good player's pitch between two is on its way to one."""
    before, after = 0.0, 1e-12
    for index in range(len(OFFSETS)):
        tracker.chances[index] = place[index] * likelihood(tracker.tuning, tuned + OFFSETS[index])
        before += place[index]
        after += tracker.chances[index]
    for index in range(len(OFFSETS)):
        tracker.chances[index] *= before / after


@stage
def _likeliest_key(chances: Floats, tuned: float) -> int:
    best, best_merit = 0, -1.0
    for key in range(round(tuned) - 2, round(tuned) + 3):
        merit = 0.0
        for index in range(len(OFFSETS)):
            apart = tuned + OFFSETS[index] - key
            merit += chances[index] * within_reach(apart) * (1 - 0.3 * abs(apart))
        if merit > best_merit:
            best, best_merit = key, merit
    return best


@stage
def _younger_than(ages: Floats, age_s: float) -> float:
    chance = 0.0
    for index in range(len(AGES_S) - 1):
        chance += ages[index] if AGES_S[index + 1] <= age_s else 0.0
    return chance


@stage
def _weigh_key(
    tracker: Record, verdict: Record, key: int, tuned: float
) -> tuple[float, float, float]:
    """The chance that it is played; that it also began after the last note-on; and its offset."""
    age_s = min(_YOUNG_S, tracker.since_start_s - (_REPEAT_S if key == tracker.note else 0.0))
    if_near = _younger_than(verdict.age_if_near, age_s)
    if_apart = _younger_than(verdict.age_if_apart, age_s)
    played = begun = 0.0
    weight, moment = 1e-9, 0.0
    for index in range(len(OFFSETS)):
        reach = within_reach(tuned + OFFSETS[index] - key)
        played += reach * tracker.chances[index]
        begun += (
            reach * tracker.chances[index] * (if_near if abs(OFFSETS[index]) < NEAR else if_apart)
        )
        weight += reach * verdict.place[index]
        moment += reach * verdict.place[index] * OFFSETS[index]
    return played, begun, moment / weight


@stage
def _end_note(tracker: Record) -> None:
    if tracker.note != NO_NOTE and tracker.since_start_s > SWING_S:
        follow_drift(tracker.tuning, tracker.note_pitch)
    tracker.note = NO_NOTE


@stage
def _decide(tracker: Record, key: int, pitch: float, played: float, begun: float) -> int:
    tracker.waited_s = tracker.waited_s + FRAME_S if begun > 0.4 else 0.0
    doubt = tracker.doubt * (1 + tracker.waited_s / _PATIENCE_S)
    if key == tracker.note:
        tracker.rival_s = 0.0
        return ONSET if begun > 1 - doubt * (1 - _REPEAT_SURER) else GOES_ON
    is_held, is_young = tracker.note != NO_NOTE, tracker.since_start_s < _YOUNG_S
    is_close = is_held and abs(pitch - tracker.note_pitch) < tracker.vibrato
    if begun > 1 - doubt and not is_close:
        return ONSET
    is_likely = played > _CORRECTION_CHANCE
    tracker.rival_s = tracker.rival_s * (key == tracker.rival) + FRAME_S if is_likely else 0.0
    tracker.rival = key
    is_off_key = abs(in_tune(tracker.tuning, pitch) - tracker.note) > _OFF_KEY
    may_be_vibrato = (
        is_held and abs(pitch - tracker.note - tracker.tuning.reference) < tracker.vibrato + 0.2
    )
    needed_s = SWING_S if may_be_vibrato else _CORRECTION_S if is_held and is_young else _LATE_S
    return CORRECTION if is_off_key and tracker.rival_s > needed_s else GOES_ON


@stage
def _follow(tracker: Record, verdict: Record, frame: Record) -> None:
    tuned = in_tune(tracker.tuning, frame.pitch)
    _favour_keys(tracker, verdict.place, tuned)
    key = _likeliest_key(tracker.chances, tuned)
    played, begun, offset = _weigh_key(tracker, verdict, key, tuned)
    pitch = frame.pitch + offset
    is_close = abs(pitch - tracker.note_pitch) < tracker.vibrato
    if is_close and key != tracker.note and abs(tuned + offset - tracker.note) < _REACH:
        key = tracker.note  # Between two keys, the held one keeps the note.
        played, begun, _ = _weigh_key(tracker, verdict, key, tuned)
    frame.change = _decide(tracker, key, pitch, played, begun)
    if frame.change != GOES_ON:
        _end_note(tracker)
        tracker.note, tracker.note_pitch = key, pitch
        tracker.since_start_s = tracker.rival_s = tracker.waited_s = 0.0
        frame.peak_db = frame.level_db + RISE_UNIT_DB * verdict.rise
    elif key == tracker.note or is_close:
        share = FRAME_S / min(tracker.since_start_s, _SETTLING_S)
        tracker.note_pitch += share * played * (pitch - tracker.note_pitch)


@stage
def track(tracker: Record, verdict: Record, frame: Record) -> None:
    """Fill in the frame's note."""
    tracker.since_start_s += FRAME_S
    frame.change = GOES_ON
    if frame.may_sound and verdict.place[SILENT] < _RELEASE_CHANCE:
        tracker.silent_s = 0.0
        _follow(tracker, verdict, frame)
    else:
        tracker.silent_s += FRAME_S
        tracker.rival_s = tracker.waited_s = 0.0
        if tracker.silent_s > _RELEASE_S:
            _end_note(tracker)
    frame.note, frame.note_pitch = tracker.note, tracker.note_pitch
