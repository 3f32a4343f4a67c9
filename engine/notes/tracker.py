"""Starts and ends notes, as soon as each is likely enough."""

from typing import Annotated

from ..frame import CORRECTION, GOES_ON, NO_NOTE, ONSET, RELEASE, STEP, Frame
from ..kernel import stage
from ..settings import Settings
from ..structs import Doubles, Struct
from ..timebase import FRAME_S
from .decay import Decay, follow_decay, has_revived, has_rung_out
from .hypothesis import REACH, Hypothesis, any_onset_probability, likeliest_note, score_note
from .network import ELSEWHERE, RISE_UNIT_DB, SILENT, Posterior
from .slide import Slide, has_crept, passes_through, remember_pitch
from .thresholds import Thresholds, configure_thresholds
from .tuning import Tuning, configure_tuning, in_tune, learn_from

SWING_S = 0.12  # Half a cycle of the slowest vibrato.
_YOUNG_S = 0.12
_MOST_ERROR_RATE = 0.5  # A note is always more likely than not.
_CORRECTION_S = 0.016  # In a young note or a rest, a note's running mean is over this.
_SURE = 0.8  # From this chance on, something is being played, and a note-on is owed.
_UNPITCHED = 0.4  # Over a held note, it must also be this likely to lie far from the frame's pitch.
_HALVING_S = 0.035  # Once it is overdue, a guess that is half as likely will do after so long,
_LEAST_GUESS = 0.15  # down to this, which breath and key noise do not reach.
_RELEASE_CHANCE = 0.65  # Silence must be this likely,
_RELEASE_S = 0.008  # for longer than the gap in a slur.
_DRONE_S, _UNFADED_DB = 8.0, 3.0  # A note that has lasted so long, and faded no more, is a drone.
_FAINT_DB = 21.0  # Further under the player than this, a note may be the room's,
_TENFOLD_DB = 5.0  # and must be ten times surer for each so many decibels.
_SCOOP_S = 0.7  # No note takes longer than this to find its pitch, and to be known there.
_UNHEARD_ONSET = 0.65  # A note whose onset was never likelier than this ends a scoop.
_OFF_PITCH = 0.8  # Semitones off pitch at which a note has the wrong name.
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
    onset_probability: float  # As the last frame estimated it.
    peak_onset_probability: float  # The most that it has been, since the note started.
    running_means: Annotated[Doubles, _NOTES]
    note: int
    is_left_out: bool  # A note that is out of range is followed, but not sent.
    start_pitch: float  # The note's pitch at its note-on.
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
    note = likeliest_note(posterior.offsets, tuned)
    if note != tracker.note:
        within_s = min(thresholds.latest_s, tracker.since_start_s - FRAME_S)
        score_note(hypothesis, posterior, note, tuned, within_s, thresholds.full_age_s)
        is_within_reach = abs(tuned + hypothesis.offset - tracker.note) < REACH
        if not (is_within_reach and _is_in_vibrato(tracker, pitch + hypothesis.offset)):
            return
    # Between two notes, the held one stays.
    within_s = min(thresholds.latest_s, tracker.since_start_s - tracker.repeat_s)
    score_note(hypothesis, posterior, tracker.note, tuned, within_s, thresholds.full_age_s)


@stage
def _fade_means(tracker: Tracker, share: float) -> None:
    for note in range(_NOTES):
        tracker.running_means[note] *= 1 - share


@stage
def _update_means(tracker: Tracker, pitch: float) -> None:
    is_young = tracker.note == NO_NOTE or tracker.since_start_s < _YOUNG_S
    may_swing_back = abs(in_tune(tracker.tuning, pitch) - tracker.note) < tracker.vibrato
    span_s = SWING_S if may_swing_back else _CORRECTION_S if is_young else tracker.thresholds.step_s
    _fade_means(tracker, FRAME_S / span_s)
    tracker.running_means[tracker.hypothesis.note] += (
        FRAME_S / span_s * tracker.hypothesis.note_probability
    )


@stage
def _needed_mean(tracker: Tracker) -> float:
    """The longer a sound has gone without a note, the poorer a guess will do."""
    overdue_s = max(0.0, tracker.unnamed_s - tracker.thresholds.overdue_s)
    return max(_LEAST_GUESS, float(tracker.thresholds.takeover * 0.5 ** (overdue_s / _HALVING_S)))


@stage
def _ends_a_creep(tracker: Tracker, pitch: float) -> bool:
    may_scoop = tracker.note != NO_NOTE and 2 * _YOUNG_S < tracker.since_start_s < _SCOOP_S
    return may_scoop and has_crept(tracker.slide, tracker.start_pitch, pitch)


@stage
def _change_with_no_onset(tracker: Tracker, pitch: float, level_db: float) -> int:
    """Another note has long been the likeliest, though it was never heard to begin."""
    if tracker.running_means[tracker.hypothesis.note] < _needed_mean(tracker):
        return GOES_ON
    if tracker.note == NO_NOTE:
        apart = abs(pitch - tracker.note_pitch)
        is_last_note = min(apart, abs(apart - 12)) < _OFF_PITCH
        is_its_ring = is_last_note and not has_revived(tracker.decay, level_db)
        return GOES_ON if is_its_ring else STEP
    if abs(in_tune(tracker.tuning, pitch) - tracker.note) < _OFF_PITCH:
        return GOES_ON
    is_unheard = (
        tracker.since_start_s < _SCOOP_S and tracker.peak_onset_probability < _UNHEARD_ONSET
    )
    return CORRECTION if is_unheard or _ends_a_creep(tracker, pitch) else STEP


@stage
def _decide(tracker: Tracker, pitch: float, frame: Frame) -> int:
    hypothesis, thresholds, level_db = tracker.hypothesis, tracker.thresholds, frame.level_db
    faintness = max(0.0, frame.under_player_db - _FAINT_DB) / _TENFOLD_DB
    error_rate = min(
        thresholds.error_rate * hypothesis.relative_age**thresholds.age_exponent, _MOST_ERROR_RATE
    )
    error_rate *= 0.1**faintness
    onset_probability = hypothesis.onset_probability - thresholds.lone_frame * max(
        0.0, hypothesis.onset_probability - tracker.onset_probability
    )
    tracker.onset_probability, tracker.peak_onset_probability = (
        hypothesis.onset_probability,
        max(tracker.peak_onset_probability, hypothesis.onset_probability),
    )
    is_held, is_same = tracker.note != NO_NOTE, hypothesis.note == tracker.note
    if is_same and tracker.is_plucked and has_rung_out(tracker.decay, level_db):
        return GOES_ON
    is_overdue = is_held and tracker.unnamed_s > thresholds.overdue_s
    if is_overdue and tracker.running_means[hypothesis.note] > _needed_mean(tracker):
        return ONSET
    if is_same:
        is_repeated = onset_probability > 1 - thresholds.repeat_error_share * error_rate
        return ONSET if is_repeated else GOES_ON
    if is_held and passes_through(tracker.slide, pitch):
        return GOES_ON
    if onset_probability > 1 - error_rate and not _is_in_vibrato(tracker, pitch):
        return CORRECTION if _ends_a_creep(tracker, pitch) else ONSET
    if faintness and not is_held:
        return GOES_ON
    return _change_with_no_onset(tracker, pitch, level_db)


@stage
def _follow(tracker: Tracker, posterior: Posterior, frame: Frame) -> int:
    _update_hypothesis(tracker, posterior, frame.pitch)
    pitch = frame.pitch + tracker.hypothesis.offset
    _update_means(tracker, pitch)
    change = _decide(tracker, pitch, frame) if frame.may_start else GOES_ON
    is_on_its_note = tracker.hypothesis.note == tracker.note or _is_in_vibrato(tracker, pitch)
    if change == GOES_ON and is_on_its_note:
        share = (
            tracker.hypothesis.note_probability * FRAME_S / min(tracker.since_start_s, _SETTLING_S)
        )
        tracker.note_pitch += share * (pitch - tracker.note_pitch)
    return change


@stage
def _is_unnamed(tracker: Tracker, posterior: Posterior) -> bool:
    """Whether something is surely being played that has had no note-on, such as a chord."""
    if tracker.note == NO_NOTE:
        return bool(1 - posterior.offsets[SILENT] > _SURE)
    if not tracker.unnamed_s and posterior.offsets[ELSEWHERE] < _UNPITCHED:
        return False
    return any_onset_probability(posterior, tracker.since_start_s - tracker.repeat_s) > _SURE


@stage
def _is_drone(tracker: Tracker, frame: Frame) -> bool:
    """A steady tone that outlasts any training clip, and which the network may take for hum."""
    is_long = tracker.note != NO_NOTE and tracker.since_start_s > _DRONE_S
    return is_long and frame.voiced and frame.level_db > tracker.decay.peak_db - _UNFADED_DB


@stage
def track(tracker: Tracker, posterior: Posterior, frame: Frame) -> None:
    """Fill in the frame's note."""
    tracker.since_start_s += FRAME_S
    tracker.unnamed_s = (tracker.unnamed_s + FRAME_S) * _is_unnamed(tracker, posterior)
    remember_pitch(tracker.slide, frame.pitch)
    if frame.may_sound and (
        posterior.offsets[SILENT] < _RELEASE_CHANCE or _is_drone(tracker, frame)
    ):
        tracker.silent_s = 0.0
        change = _follow(tracker, posterior, frame)
    else:
        tracker.silent_s += FRAME_S
        _fade_means(tracker, 1.0)
        has_ended = tracker.note != NO_NOTE and tracker.silent_s > _RELEASE_S
        change = RELEASE if has_ended else GOES_ON

    if change != GOES_ON and tracker.note != NO_NOTE and tracker.since_start_s > SWING_S:
        learn_from(tracker.tuning, tracker.note_pitch)
    if change == RELEASE:
        tracker.note, tracker.decay.released_db = NO_NOTE, frame.level_db
    elif change != GOES_ON:
        tracker.note = tracker.hypothesis.note
        tracker.note_pitch = tracker.start_pitch = frame.pitch + tracker.hypothesis.offset
        tracker.since_start_s = tracker.unnamed_s = tracker.peak_onset_probability = 0.0
        tracker.decay.peak_db = frame.level_db
        tracker.repeat_s = tracker.thresholds.repeat_s * (1.5 - tracker.hypothesis.relative_age)
        _fade_means(tracker, 1.0)
        frame.peak_db = frame.level_db + RISE_UNIT_DB * posterior.rise
        tracker.is_left_out = not tracker.lowest_note <= tracker.note <= tracker.highest_note
        change = RELEASE if tracker.is_left_out else change
    follow_decay(tracker.decay, frame.level_db)
    frame.change, frame.note_pitch = change, tracker.note_pitch
    frame.note = NO_NOTE if tracker.is_left_out else tracker.note
