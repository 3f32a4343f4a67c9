"""The simplest rhythm that a line's notes can be read as, a beat at a time."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import median
from typing import NamedTuple

from ..events import Note
from ..rhythm.grid import BeatGrid
from ..rhythm.metre import Metre
from ..rhythm.quantize import STRAIGHT, Quantize, meant_end, quantized

QUARTER = 48  # In ticks, so that a 64th and its triplet are whole numbers.

# What it costs a reader that a beat is divided into steps of so many ticks.
_STEP_COSTS = {24: 0.3, 12: 1.8, 16: 2.6, 8: 7.0, 6: 8.0}
_GIVEN_STEP_COSTS = _STEP_COSTS | {4: 9.0, 3: 10.0, 2: 11.0}
_SWUNG_STEP_COSTS = _STEP_COSTS | {16: 1.5, 12: 4.0}
# Where in its beat an offbeat eighth may be, and where a swung one is: short of a dotted one.
_OFFBEAT, _SWUNG, _FEWEST_SWUNG = (0.4, 0.85), (0.58, 0.72), 4
_TIMING_S, _GIVEN_TIMING_S = 0.04, 0.002  # A note so far from its place costs a half.
_CROWDING = 6.0  # The cost of writing a note as a grace note, for want of room.
_WHOLE_TRIPLET = 1.0  # So much less is the cost of a triplet that has all three notes.
_EARLY = 0.1  # A note that is no more than this share of a beat early belongs to that beat.
_GRACE_S, _GRACE_RATIO = 0.1, 2.5  # A grace note is so short, and its neighbours so much longer.


class Span(NamedTuple):
    """A note in ticks from a bar line. A grace note ends where it starts."""

    start: int
    end: int


class Rhythm(NamedTuple):
    spans: list[Span]  # One for each note.
    triplets: set[int]  # The beats that are written as triplets.
    is_swung: bool


def beat_ticks(metre: Metre) -> int:
    """The length that is beamed together, and divided."""
    return round(QUARTER * (metre.pulse_beats if metre.is_compound else min(metre.pulse_beats, 1)))


def written_rhythm(notes: Sequence[Note], grid: BeatGrid, how: Quantize | None = None) -> Rhythm:
    """With `how`, the notes are on its lines. Swing, given or heard, is written straight."""
    beat = beat_ticks(grid.metre)
    if how:
        notes = quantized(notes, grid, Quantize(how.step_beats, swing=how.swing))

    def ticks(time_s: float) -> float:
        return QUARTER * (how.straightened(grid.position(time_s)) if how else grid.position(time_s))

    mains = [index for index in range(len(notes)) if not _is_grace(notes, index)]
    onsets = [ticks(notes[index].start_s) for index in mains]
    swing = None if how or beat != QUARTER else _heard_swing(onsets)
    costs = {beat: 0.0} | _SWUNG_STEP_COSTS if swing else _step_costs(grid.metre, how)
    timing = (_GIVEN_TIMING_S if how else _TIMING_S) * QUARTER * grid.bpm / 60
    starts = dict(zip(mains, _starts(onsets, beat, costs, timing, swing), strict=True))
    triplets = {start // beat for start in starts.values() if start % 3}
    spans: list[Span] = []
    for index, note in reversed(list(enumerate(notes))):
        following = spans[-1].start if spans else math.inf
        start = starts[index] if index in starts else spans[-1].start
        played, end = ticks(note.start_s), ticks(note.end_s)
        meant = QUARTER * meant_end(played / QUARTER, end / QUARTER)
        spans.append(Span(start, _end(start, (end, meant), following, beat, triplets)))
    return Rhythm(spans[::-1], triplets, how.swing > STRAIGHT if how else swing is not None)


def _heard_swing(onsets: Sequence[float]) -> float | None:
    """The tick of the beat on which offbeat eighths are played, if most of them are swung."""
    shares = []
    for number, group in groupby(onsets, lambda onset: math.floor(onset / QUARTER + _EARLY)):
        inner = [share for onset in group if (share := onset / QUARTER - number) > 2 * _EARLY]
        if len(inner) == 1 and _OFFBEAT[0] < inner[0] < _OFFBEAT[1]:
            shares += inner
    swung = [share for share in shares if _SWUNG[0] < share < _SWUNG[1]]
    is_swung = len(swung) >= _FEWEST_SWUNG and 2 * len(swung) > len(shares)
    return QUARTER * median(swung) if is_swung else None


def _is_grace(notes: Sequence[Note], index: int) -> bool:
    if index == len(notes) - 1:
        return False
    note, following = notes[index : index + 2]
    length_s = following.start_s - note.start_s
    before_s = note.start_s - notes[index - 1].start_s if index else math.inf
    room_s = min(before_s, following.end_s - following.start_s)
    return length_s < _GRACE_S and room_s > _GRACE_RATIO * length_s


def _step_costs(metre: Metre, how: Quantize | None) -> dict[int, float]:
    beat, costs = beat_ticks(metre), _STEP_COSTS
    if how:
        finest = math.gcd(round(QUARTER * how.step_beats), beat)
        costs = {step: cost for step, cost in _GIVEN_STEP_COSTS.items() if step % finest == 0}
    # Only a quarter note is divided into triplets.
    return {beat: 0.0} | {
        step: cost
        for step, cost in costs.items()
        if step < beat and beat % step == 0 and (step % 3 == 0 or beat == QUARTER)
    }


def _starts(
    onsets: Sequence[float], beat: int, costs: dict[int, float], timing: float, swing: float | None
) -> Iterator[int]:
    """Each beat's notes, on the steps that cost least. A note may share the next one's start."""
    count = 0
    for number, group in groupby(onsets, lambda onset: math.floor(onset / beat + _EARLY)):
        own = [onset - number * beat for onset in group]
        count += len(own)
        is_followed = count < len(onsets) and onsets[count] < (number + 1 + _EARLY) * beat
        choices = []
        for step, cost in costs.items():
            lines = {place: float(place) for place in range(0, beat + 1, step)}
            if swing and 2 * step == beat:
                lines[step] = swing
            nearest = [min((abs(at - each), place) for place, at in lines.items()) for each in own]
            places = [place for _, place in nearest]
            crowded = len(places) - len(set(places)) + (is_followed and places[-1] == beat)
            misses = sum(miss**2 for miss, _ in nearest) / timing**2 / 2
            saving = _WHOLE_TRIPLET * (beat == QUARTER and places == [0, beat // 3, 2 * beat // 3])
            choices.append((cost - saving + _CROWDING * crowded + misses, places))
        yield from (number * beat + place for place in min(choices)[1])


def _end(
    start: int, ending: tuple[float, float], following: float, beat: int, triplets: set[int]
) -> int:
    """`ending` is when it was let go, and how long it may be meant. No rest is under an eighth."""
    eighth = min(QUARTER // 2, beat)
    if following - start <= QUARTER:
        return int(following)
    let_go, meant = ending
    end = beat * math.ceil((let_go - eighth / 2) / beat)
    if end > max(meant, let_go + eighth / 2):
        end = eighth * round(let_go / eighth)
    end = max(end, start + (-start % beat or min(beat, QUARTER)))
    if end // beat in triplets:
        end += -end % beat
    return int(following) if following - end < eighth or following <= meant else end
