"""A rhythm cut into bars, and into the notes, ties and rests that show where the beats are."""

from collections.abc import Iterator
from typing import NamedTuple

from ..rhythm.metre import Metre
from .rhythm import QUARTER, Rhythm, beat_ticks

PLAIN_VALUES = tuple(QUARTER * 4 >> halvings for halvings in range(7))  # From whole to 64th.
_VALUES = sorted((*PLAIN_VALUES, *(each * 3 // 2 for each in PLAIN_VALUES[:-1])), reverse=True)


class Symbol(NamedTuple):
    """A note or a rest, as it stands on the staff."""

    start: int  # In ticks from its bar line.
    length: int  # 0 for a grace note.
    note: int | None  # Which of the line's. None for a rest.
    is_triplet: bool = False
    is_tied_back: bool = False
    is_tied_on: bool = False

    @property
    def value(self) -> int:
        """The length that it looks."""
        return self.length * 3 // 2 if self.is_triplet else self.length


def in_bars(rhythm: Rhythm, metre: Metre) -> list[list[Symbol]]:
    """From the first note's bar to the last one's. The first is short if it is a pickup."""
    bar, beat = round(metre.bar_beats * QUARTER), beat_ticks(metre)
    if not rhythm.spans:
        return [[Symbol(0, bar, None)]]
    first, last = rhythm.spans[0].start, rhythm.spans[-1].end
    now = first - first % (beat if first // beat in rhythm.triplets else min(QUARTER // 2, beat))
    if now % bar < beat:
        now -= now % bar
    bars: dict[int, list[Symbol]] = {}

    def write(start: int, end: int, note: int | None) -> None:
        for at, length in _pieces(start, end, note is None, metre, rhythm.triplets):
            ties = note is not None and at > start, note is not None and at + length < end
            symbol = Symbol(at % bar, length, note, at // beat in rhythm.triplets, *ties)
            bars.setdefault(at // bar, []).append(symbol)

    for note, (start, end) in enumerate(rhythm.spans):
        write(now, start, None)
        if start == end:
            bars.setdefault(start // bar, []).append(Symbol(start % bar, 0, note))
        write(start, end, note)
        now = end
    write(last, last + -last % bar, None)
    return list(bars.values())


def _pieces(
    start: int, end: int, is_rest: bool, metre: Metre, triplets: set[int]
) -> Iterator[tuple[int, int]]:
    """The start and the length of each. No note begins or ends inside one."""
    bar, beat = round(metre.bar_beats * QUARTER), beat_ticks(metre)
    while start < end:
        place = start % bar
        room = min(end - start, bar - place)
        if start // beat in triplets:
            room = min(room, beat - place % beat)
            length = next(each * 2 // 3 for each in _VALUES if each * 2 // 3 <= room)
        elif is_rest and room == bar:
            length = bar
        else:
            if (start + room) // beat in triplets:
                room -= (place + room) % beat
            fitting = (each for each in _VALUES if each <= room)
            length = next(each for each in fitting if _is_readable(place, each, is_rest, metre))
        yield start, length
        start += length


def _is_readable(place: int, length: int, is_rest: bool, metre: Metre) -> bool:
    beat = beat_ticks(metre)
    into_beat, is_plain = place % beat, length in PLAIN_VALUES
    if metre.is_compound:
        if length % beat == 0:
            return into_beat == 0
        is_aligned = is_plain and into_beat % length == 0
        return into_beat + length <= beat and (is_aligned or not is_rest)
    if is_rest:
        return is_plain and place % length == 0 and (length <= beat or metre.count != 3)
    if into_beat + length <= beat or (into_beat == 0 and length % beat == 0):
        return True
    # A dotted or a syncopated note may hide a beat, but not the middle of the bar.
    half_bar = 3 * beat if metre.count == 3 and into_beat == 0 else 2 * beat
    is_on_halves = (2 * place) % beat == 0 and (2 * length) % beat == 0
    return is_on_halves and place % half_bar + length <= half_bar
