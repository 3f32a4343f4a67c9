"""A beat grid from the notes alone, for a player who had no DAW."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..events import Note
from .beat_tracking import DUPLE, TRIPLE, Array, Reading, readings
from .grid import DEFAULT_BPM, BeatGrid, FoundBeats
from .metre import COMMON_TIME, Metre
from .metre_finding import Bars, find_bars
from .pulse_fitting import clicking, drifting

_FEWEST_NOTES = 6
_SAMPLE_NOTES = 150  # The kind of pulse is chosen on so many, and then followed through the rest.
_WANDERS = (0.002, 0.012, 0.03)  # To a click, in time, and freely.
# People tap near this tempo. Half or twice a tempo fits the same notes, so their evidence is
# weighed as if there were no more than so many.
_USUAL_BPM, _USUAL_TRIPLE_BPM, _BPM_SPREAD, _WEIGHED_NOTES = 112, 95, 0.25, 14
_TRIPLE_ODDS = -2.0  # The logarithm, for a pulse that divides in three.
_METRE_WEIGHT = 4.0
_PLAIN_METRE = 0.5  # A line that fits no other metre so well is in common time.
_CLEAR_ODDS = 2.0  # The logarithm, of a pulse against none.
# A pulse in three is swing, and not 6/8, unless it is slow or many notes are on its second third.
_SLOWEST_SWING_BPM, _THREES = 85, 0.12
_PUSHES = 0.03  # A shuffle has threes too, but so many of its notes anticipate a pulse.


class _Guess(NamedTuple):
    odds: float
    reading: Reading
    steps: int
    wander: float


def find_beats(
    notes: Sequence[Note], metre: Metre | None = None, downbeat_s: float | None = None
) -> FoundBeats:
    """For the notes of one line. The metre and the downbeat are guessed unless they are given."""
    notes = [note for _, note in sorted({round(n.start_s, 2): n for n in notes}.items())]
    onsets_s = np.array([note.start_s for note in notes])
    guess = _best_guess(notes[:_SAMPLE_NOTES], metre) if len(notes) >= _FEWEST_NOTES else None
    if guess is None:
        first_s = notes[0].start_s if notes else 0.0
        start_s = first_s if downbeat_s is None else downbeat_s
        return FoundBeats(BeatGrid.steady(DEFAULT_BPM, metre or COMMON_TIME, start_s), False)
    reading, steps = guess.reading, guess.steps
    if len(notes) > _SAMPLE_NOTES:
        near = (reading.bpm / 1.25, reading.bpm * 1.25)
        whole = (readings(onsets_s, _feel(steps), each, near) for each in _WANDERS[1:])
        reading = max((r for found in whole for r in found), key=lambda r: r.log_likelihood)
    is_placed = np.isfinite(reading.places)
    placed = onsets_s[is_placed], reading.places[is_placed]
    pulses_s, is_steady = clicking(*placed, steps)
    is_clear = reading.log_likelihood - _without_pulse(onsets_s) > _CLEAR_ODDS
    pulses = BeatGrid(
        tuple((drifting(*placed) if is_clear and not is_steady else pulses_s).tolist())
    )
    places = np.array([pulses.position(onset_s) for onset_s in onsets_s])
    bars = _best_bars(notes, places, steps, metre)
    if metre is None and bars.metre.is_compound and _is_shuffle(places, pulses.bpm):
        bars = find_bars(notes, places, COMMON_TIME, steps)
    downbeat = bars.downbeat
    if downbeat_s is not None:
        downbeat = round(pulses.position(downbeat_s) * steps) / steps
    return FoundBeats(_in_beats(pulses, bars.metre, downbeat, notes), is_clear)


def _best_guess(notes: Sequence[Note], metre: Metre | None) -> _Guess | None:
    onsets_s, guesses = np.array([note.start_s for note in notes]), []
    weight = min(1, _WEIGHED_NOTES / len(notes))
    for steps in _divisions(metre):
        usual_bpm = _USUAL_BPM if steps == 2 else _USUAL_TRIPLE_BPM
        found = [
            _Guess(
                weight * each.log_likelihood
                - (np.log(each.bpm / usual_bpm) / _BPM_SPREAD) ** 2 / 2,
                each,
                steps,
                wander,
            )
            for wander in _WANDERS
            for each in readings(onsets_s, _feel(steps), wander)
            if np.isfinite(each.places).sum() >= _FEWEST_NOTES
        ]
        if found:
            best = max(found, key=lambda each: each.odds)
            is_placed = np.isfinite(best.reading.places)
            places = np.interp(onsets_s, onsets_s[is_placed], best.reading.places[is_placed])
            bars = _best_bars(notes, places, steps, metre)
            fit = bars.fit if bars.metre.is_compound else max(bars.fit, _PLAIN_METRE)
            odds = best.odds + _METRE_WEIGHT * fit + _TRIPLE_ODDS * (steps == 3)
            guesses.append(best._replace(odds=odds))
    return max(guesses, key=lambda each: each.odds, default=None)


def _divisions(metre: Metre | None) -> tuple[int, ...]:
    if metre is None or metre.unit <= 4:
        return 2, 3
    return (3,) if metre.is_compound else (2,)


def _feel(steps: int) -> dict[int, float]:
    return DUPLE if steps == 2 else TRIPLE


def _best_bars(notes: Sequence[Note], places: Array, steps: int, metre: Metre | None) -> Bars:
    if metre:
        return find_bars(notes, places, metre, steps)
    bpm = 60 * np.ptp(places) / (notes[-1].start_s - notes[0].start_s)
    has_threes = np.mean(np.round(3 * places) % 3 == 1) > _THREES
    if steps == 3 and (has_threes or bpm < _SLOWEST_SWING_BPM):
        return find_bars(notes, places, Metre(6, 8), steps)
    common, waltz = (find_bars(notes, places, Metre(count, 4), steps) for count in (4, 3))
    return waltz if waltz.fit > max(common.fit, _PLAIN_METRE) else common


def _is_shuffle(places: Array, bpm: float) -> bool:
    thirds = np.round(3 * places)
    pushes = int(np.count_nonzero((thirds[:-1] % 3 == 2) & (np.diff(thirds) > 1)))
    is_pushed = pushes > max(_PUSHES * len(places), 1)  # One may be a note that we missed.
    return is_pushed and bpm >= _SLOWEST_SWING_BPM


def _without_pulse(onsets_s: Array) -> float:
    """The log likelihood of the onsets, if the gaps between them were drawn as in speech."""
    logs = np.log(np.diff(onsets_s))
    spread = max(float(logs.std()), 0.4)
    surprises = ((logs - logs.mean()) / spread) ** 2
    return float(-np.sum(logs + np.log(spread * np.sqrt(2 * np.pi)) + surprises / 2))


def _in_beats(pulses: BeatGrid, metre: Metre, downbeat: float, notes: Sequence[Note]) -> BeatGrid:
    """A grid of quarter notes that begins on the bar line at or before the first note."""
    pulse = metre.tracked_beats
    bar = metre.bar_beats / pulse
    first = downbeat + bar * np.floor((pulses.position(notes[0].start_s) + 0.25 - downbeat) / bar)
    count = (pulses.position(notes[-1].start_s) - first) * pulse + 2
    beats = range(2 if len(pulses.beats_s) == 2 else int(count))
    return BeatGrid(tuple(pulses.time_s(float(first) + beat / pulse) for beat in beats), metre)
