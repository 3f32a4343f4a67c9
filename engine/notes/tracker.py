"""Starts and ends notes, as soon as each is likely enough."""

from typing import Annotated

from ..frame import CORRECTION, GOES_ON, NO_NOTE, ONSET, RELEASE, STEP, Frame
from ..kernel import stage
from ..settings import Settings
from ..structs import Doubles, Struct
from ..timebase import FRAME_S
from .decay import OVERTONES, Decay, follow_decay, has_revived, is_ringing_out
from .hypothesis import REACH, Hypothesis, likeliest_note, score_note
from .network import ELSEWHERE, RISE_UNIT_DB, SILENT, Posterior
from .slide import Slide, passes_through, remember_pitch
from .thresholds import Thresholds, configure_thresholds
from .tonality import OFFSETS
from .tuning import Tuning, configure_tuning, in_tune, learn_from

SWING_S = 0.12  # Half a cycle of the slowest vibrato.
_YOUNG_S = 0.15
_MOST_DOUBT = 0.5  # A note is always more likely than not.
_CORRECTION_S = 0.016  # In a young note or a rest, support for another note is a mean over this.
_SURELY_PLAYED = 0.05  # The chance of silence. After so long with no note, the best guess will do:
_OVERDUE_S, _OVERDUE_SUPPORT = 0.1, 0.58
_RELEASE_CHANCE = 0.75  # Silence must be this likely,
_RELEASE_S = 0.008  # for longer than the gap in a slur.
_CLEAR, _UNFADED_DB = 0.9, 3.0
_LOUD_DB = -42.0  # A steady tone under this may be the room's, and the network may end it.
_FAINT_DB = 18.0  # Further under the player than this, a note may be the room's,
_TENFOLD_DB = 16.0  # and must be ten times surer for each so many decibels.
_SCOOP_S = 0.7  # No note takes longer than this to find its pitch, and to be known there.
_UNHEARD_ONSET = 0.65  # A note whose onset was never likelier than this ends a scoop.
_OFF_PITCH = 0.8  # Semitones off pitch at which a note has the wrong name.
_CREPT_OFF_PITCH = 0.9  # The same for a note that crept there, where a new one would be a stutter.
_SETTLING_S = 0.25  # The held pitch is the mean over about this long.
_NOTES = 128


class Tracker(Struct):
    thresholds: Thresholds
    vibrato: float  # In semitones.
    is_plucked: bool
    lowest_note: int
    highest_note: int
    tuning: Tuning
    hypothesis: Hypothesis
    slide: Slide
    begun: float  # As the last frame estimated it.
    most_begun: float  # The most that it has been, since the note started.
    support: Annotated[Doubles, _NOTES]
    note: int
    is_left_out: bool  # A note that is out of range is followed, but not sent.
    note_pitch: float
    since_start_s: float
    repeat_s: float  # After the note-on. The later that came, the sooner a repeat may follow.
    silent_s: float
    unnamed_s: float  # For how long something has surely been played, with no note for it.
    decay: Decay


def configure_tracker(tracker: Tracker, settings: Settings) -> None:
    configure_thresholds(tracker.thresholds, settings)
    tracker.vibrato = settings.vibrato_cents / 100
    tracker.lowest_note, tracker.highest_note = settings.lowest_note, settings.highest_note
    tracker.is_plucked = settings.source == "plucked"
    configure_tuning(tracker.tuning, settings)


@stage
def _is_in_vibrato(tracker: Tracker, pitch: float) -> bool:
    return bool(tracker.note != NO_NOTE and abs(pitch - tracker.note_pitch) < tracker.vibrato)


@stage
def _update_hypothesis(tracker: Tracker, posterior: Posterior, pitch: float) -> None:
    hypothesis, thresholds = tracker.hypothesis, tracker.thresholds
    tuned = in_tune(tracker.tuning, pitch)
    note = likeliest_note(posterior.place, tuned)
    if note != tracker.note:
        within_s = min(thresholds.latest_s, tracker.since_start_s - FRAME_S)
        score_note(hypothesis, posterior, note, tuned, within_s, thresholds.mature_s)
        is_within_reach = abs(tuned + hypothesis.offset - tracker.note) < REACH
        if not (is_within_reach and _is_in_vibrato(tracker, pitch + hypothesis.offset)):
            return
    # Between two notes, the held one stays.
    within_s = min(thresholds.latest_s, tracker.since_start_s - tracker.repeat_s)
    score_note(hypothesis, posterior, tracker.note, tuned, within_s, thresholds.mature_s)


@stage
def _fade_support(tracker: Tracker, share: float) -> None:
    for note in range(_NOTES):
        tracker.support[note] *= 1 - share


@stage
def _gather_support(tracker: Tracker, pitch: float) -> None:
    is_young = tracker.note == NO_NOTE or tracker.since_start_s < _YOUNG_S
    may_swing_back = abs(in_tune(tracker.tuning, pitch) - tracker.note) < tracker.vibrato
    span_s = SWING_S if may_swing_back else _CORRECTION_S if is_young else tracker.thresholds.step_s
    _fade_support(tracker, FRAME_S / span_s)
    tracker.support[tracker.hypothesis.note] += FRAME_S / span_s * tracker.hypothesis.played


@stage
def _change_with_no_onset(tracker: Tracker, pitch: float, level_db: float) -> int:
    """Another note has long been the likeliest, though it was never heard to begin."""
    is_overdue = tracker.note == NO_NOTE and tracker.unnamed_s > _OVERDUE_S
    needed = _OVERDUE_SUPPORT if is_overdue else tracker.thresholds.support
    if tracker.support[tracker.hypothesis.note] < needed:
        return GOES_ON
    if tracker.note == NO_NOTE:
        apart = abs(pitch - tracker.note_pitch)
        is_last_note = min(apart, abs(apart - 12)) < _OFF_PITCH
        is_its_ring = is_last_note and not has_revived(tracker.decay, level_db)
        return GOES_ON if is_its_ring else STEP
    has_crept = _is_in_vibrato(tracker, pitch) and tracker.since_start_s > _YOUNG_S
    off_pitch = abs(in_tune(tracker.tuning, pitch) - tracker.note)
    if off_pitch < (_CREPT_OFF_PITCH if has_crept else _OFF_PITCH):
        return GOES_ON
    is_overtone = tracker.hypothesis.note - tracker.note in OVERTONES
    if is_overtone and tracker.is_plucked and tracker.since_start_s > _YOUNG_S:
        return GOES_ON
    is_scoop = tracker.since_start_s < _SCOOP_S and tracker.most_begun < _UNHEARD_ONSET
    return CORRECTION if is_scoop else STEP


@stage
def _is_last_string(tracker: Tracker, level_db: float) -> bool:
    is_held = tracker.note != NO_NOTE
    if not (tracker.is_plucked and (is_held or tracker.decay.ringing > 0.5)):
        return False
    string = tracker.note if is_held else round(in_tune(tracker.tuning, tracker.note_pitch))
    return is_ringing_out(tracker.decay, tracker.hypothesis.note - string, level_db)


@stage
def _decide(tracker: Tracker, pitch: float, frame: Frame) -> int:
    hypothesis, thresholds, level_db = tracker.hypothesis, tracker.thresholds, frame.level_db
    faintness = max(0.0, frame.under_player_db - _FAINT_DB) / _TENFOLD_DB
    doubt = min(thresholds.doubt * hypothesis.maturity**thresholds.patience, _MOST_DOUBT)
    doubt *= 0.1**faintness
    begun = hypothesis.begun - thresholds.lone_frame * max(0.0, hypothesis.begun - tracker.begun)
    tracker.begun, tracker.most_begun = hypothesis.begun, max(tracker.most_begun, hypothesis.begun)
    if _is_last_string(tracker, level_db):
        return GOES_ON
    if hypothesis.note == tracker.note:
        return ONSET if begun > 1 - thresholds.repeat_doubt * doubt else GOES_ON
    if passes_through(tracker.slide, pitch):
        return GOES_ON
    if begun > 1 - doubt and not _is_in_vibrato(tracker, pitch):
        return ONSET
    if faintness and tracker.note == NO_NOTE:
        return GOES_ON
    return _change_with_no_onset(tracker, pitch, level_db)


@stage
def _follow(tracker: Tracker, posterior: Posterior, frame: Frame) -> int:
    _update_hypothesis(tracker, posterior, frame.pitch)
    pitch = frame.pitch + tracker.hypothesis.offset
    _gather_support(tracker, pitch)
    change = _decide(tracker, pitch, frame) if frame.may_start else GOES_ON
    is_on_its_note = tracker.hypothesis.note == tracker.note or _is_in_vibrato(tracker, pitch)
    if change == GOES_ON and is_on_its_note:
        share = tracker.hypothesis.played * FRAME_S / min(tracker.since_start_s, _SETTLING_S)
        tracker.note_pitch += share * (pitch - tracker.note_pitch)
    return change


@stage
def keep_sounding(
    tracker: Tracker, posterior: Posterior, pitch: float, clarity: float, level_db: float
) -> None:
    """A note that is still clear and loud has not ended, however odd the network finds it.

    Nor is it anywhere but at that pitch, once a long slide has taken it there.
    """
    is_loud = level_db > max(tracker.decay.peak_db - _UNFADED_DB, _LOUD_DB)
    if tracker.note == NO_NOTE or clarity < _CLEAR or not is_loud:
        return
    apart = abs(pitch - tracker.note_pitch)
    has_slid = tracker.since_start_s > _SCOOP_S and OFFSETS[-1] < apart < OVERTONES[0] - 1
    place, total = posterior.place, 1e-9
    place[SILENT] = 0
    place[ELSEWHERE] *= not has_slid
    for chance in place:
        total += chance
    for index in range(len(place)):
        place[index] /= total


@stage
def track(tracker: Tracker, posterior: Posterior, frame: Frame) -> None:
    """Fill in the frame's note."""
    tracker.since_start_s += FRAME_S
    is_unnamed = tracker.note == NO_NOTE and posterior.place[SILENT] < _SURELY_PLAYED
    tracker.unnamed_s = (tracker.unnamed_s + FRAME_S) * is_unnamed
    remember_pitch(tracker.slide, frame.pitch)
    if frame.may_sound and posterior.place[SILENT] < _RELEASE_CHANCE:
        tracker.silent_s = 0.0
        change = _follow(tracker, posterior, frame)
    else:
        tracker.silent_s += FRAME_S
        _fade_support(tracker, 1.0)
        has_ended = tracker.note != NO_NOTE and tracker.silent_s > _RELEASE_S
        change = RELEASE if has_ended else GOES_ON

    if change != GOES_ON and tracker.note != NO_NOTE and tracker.since_start_s > SWING_S:
        learn_from(tracker.tuning, tracker.note_pitch)
    if change == RELEASE:
        tracker.note, tracker.decay.released_db = NO_NOTE, frame.level_db
    elif change != GOES_ON:
        tracker.note = tracker.hypothesis.note
        tracker.note_pitch = frame.pitch + tracker.hypothesis.offset
        tracker.since_start_s = tracker.most_begun = 0.0
        tracker.decay.peak_db = frame.level_db
        tracker.repeat_s = tracker.thresholds.repeat_s * (1.5 - tracker.hypothesis.maturity)
        _fade_support(tracker, 1.0)
        frame.peak_db = frame.level_db + RISE_UNIT_DB * posterior.rise
        tracker.is_left_out = not tracker.lowest_note <= tracker.note <= tracker.highest_note
        change = RELEASE if tracker.is_left_out else change
    is_heard = frame.may_sound and abs(frame.pitch - tracker.note_pitch) < _OFF_PITCH
    follow_decay(tracker.decay, frame.level_db, is_heard)
    frame.change, frame.note_pitch = change, tracker.note_pitch
    frame.note = NO_NOTE if tracker.is_left_out else tracker.note
