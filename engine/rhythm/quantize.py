"""Moving the notes of one line onto a beat grid."""

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise

from ..events import Note
from ..parameter import ParameterError
from .grid import BeatGrid

STRAIGHT, MOST_SWING = 50.0, 75.0

_NOTE_VALUE = re.compile(r"(?:1/)?(1|2|4|8|16|32|64)(t?)")
_OWN_LINE_STEPS = 0.65  # Notes that are this far apart were meant for two lines.
_LET_GO_SHARE, _LET_GO_BEATS = 0.3, 0.8
_SHORTEST_BEATS = 1 / 128


@dataclass(frozen=True)
class Quantize:
    """Raises ParameterError for a value that is not allowed."""

    step_beats: float
    strength: float = 100.0  # Percent of the way to the line.
    swing: float = STRAIGHT  # Percent of each pair of steps that its first takes.

    def __post_init__(self) -> None:
        if not 0 <= self.strength <= 100:
            raise ParameterError(f"The strength cannot be {self.strength:g}. Give 0 to 100.")
        if not STRAIGHT <= self.swing <= MOST_SWING:
            raise ParameterError(
                f"The swing cannot be {self.swing:g}. Give {STRAIGHT:g} (straight) to "
                f"{MOST_SWING:g}; 67 is a triplet feel."
            )
        if self.swing != STRAIGHT and not math.log2(self.step_beats).is_integer():
            raise ParameterError("Triplets cannot swing. Quantize to 1/8 or 1/16 for that.")

    def straightened(self, position: float) -> float:
        """Where a position would be with no swing."""
        pairs, share = divmod(position / (2 * self.step_beats), 1)
        swing = self.swing / 100
        steps = share / swing if share < swing else 1 + (share - swing) / (1 - swing)
        return (2 * pairs + steps) * self.step_beats


def beats_in(note_value: str) -> float:
    """The length of a note such as `1/16`, `16` or, for a triplet, `1/8t`."""
    match = _NOTE_VALUE.fullmatch(note_value.strip().lower())
    if not match:
        raise ParameterError(
            f'Cannot quantize to "{note_value:.20}". '
            "Give 1/1, 1/2, 1/4, 1/8, 1/16, 1/32 or 1/64, and add t for triplets, as in 1/8t."
        )
    return 4 / int(match[1]) * (2 / 3 if match[2] else 1)


def quantized(notes: Sequence[Note], grid: BeatGrid, how: Quantize) -> list[Note]:
    """The same notes in the same order, none over another. Give them in the order played.

    Of several that crowd one line, the longest takes it, and the others keep their places around
    it. The first note may come to begin a little before 0 s.
    """
    lines = _Lines(how, grid.metre.bar_beats)
    played = [(grid.position(note.start_s), grid.position(note.end_s)) for note in notes]
    starts = _starts(played, lines, grid.position(0.0))
    moved = []
    for index, (note, (start, end)) in enumerate(zip(notes, played, strict=True)):
        new_start, is_last = starts[index], index == len(notes) - 1
        meant = meant_end(start, end)
        new_end = lines.at(max(lines.strongest(end, meant), lines.after(new_start)))
        if not is_last and (new_end > starts[index + 1] or meant >= played[index + 1][0]):
            new_end = starts[index + 1]
        start_s, end_s = (
            grid.time_s(old + (new - old) * how.strength / 100)
            for old, new in ((start, new_start), (end, new_end))
        )
        moved.append(note._replace(start_s=start_s, end_s=end_s))
    return moved


def meant_end(start: float, end: float) -> float:
    """The latest, in beats. Players let go before a note's time, the more so the longer it is."""
    return end + min(_LET_GO_SHARE * (end - start), _LET_GO_BEATS)


class _Lines:
    """The lines by number. In an odd metre they start afresh with each bar."""

    def __init__(self, how: Quantize, bar_beats: float) -> None:
        self.step = how.step_beats
        self._period = 8 if bar_beats == 4 else bar_beats  # Every note value fits two bars of 4/4.
        delay = self.step * (how.swing - STRAIGHT) / STRAIGHT
        places = (n * self.step + n % 2 * delay for n in range(math.ceil(self._period / self.step)))
        self._places = [place for place in places if place < self._period - 1e-9]

    def at(self, line: int) -> float:
        periods, index = divmod(line, len(self._places))
        return periods * self._period + self._places[index]

    def nearest(self, position: float) -> int:
        later = self.after(position)
        return later - (position - self.at(later - 1) < self.at(later) - position - 1e-9)

    def strongest(self, early: float, late: float) -> int:
        """Of the lines from the nearest to `early` up to `late`, the first on a beat or a half."""
        lines = range(self.nearest(early), max(self.after(late), self.nearest(early) + 1))
        return min(
            lines, key=lambda line: Fraction(self.at(line)).limit_denominator(48).denominator
        )

    def after(self, position: float) -> int:
        periods, rest = divmod(position + 1e-9, self._period)
        return int(periods) * len(self._places) + bisect_right(self._places, rest)


def _starts(played: Sequence[tuple[float, float]], lines: _Lines, zero: float) -> list[float]:
    onsets = [start for start, _ in played]
    chosen = _own_lines(onsets, lines)
    starts: list[float] = []
    for line, group in groupby(range(len(played)), chosen.__getitem__):
        crowd, place = list(group), lines.at(line)
        main = max(crowd, key=lambda index: played[index][1] - played[index][0])
        if place + onsets[crowd[0]] - onsets[main] < zero + len(crowd) * _SHORTEST_BEATS:
            main = crowd[0]  # There is no room before the sound begins.
        offsets = [onsets[i] - onsets[main] + (i - main) * _SHORTEST_BEATS for i in crowd]
        room = 0.45 * min(place - lines.at(line - 1), lines.at(line + 1) - place)
        squeeze = room / max(room, -offsets[0], offsets[-1])
        starts += (place + offset * squeeze for offset in offsets)
    return starts


def _own_lines(onsets: Sequence[float], lines: _Lines) -> list[int]:
    """The nearest, unless a late note and an early one meet there, and one has a free line."""
    chosen = [lines.nearest(onset) for onset in onsets]
    for first, second in pairwise(range(len(onsets))):
        line = chosen[first]
        if line == chosen[second] and onsets[second] - onsets[first] > _OWN_LINE_STEPS * lines.step:
            moves = []
            if first == 0 or chosen[first - 1] < line - 1:
                moves.append((onsets[first] - lines.at(line - 1), first, line - 1))
            if second == len(onsets) - 1 or chosen[second + 1] > line + 1:
                moves.append((lines.at(line + 1) - onsets[second], second, line + 1))
            if moves:
                _, index, free_line = min(moves)
                chosen[index] = free_line
    return chosen
