"""The one clef that a line is written in."""

from collections.abc import Sequence
from typing import NamedTuple


class Clef(NamedTuple):
    sign: str
    line: int
    middle: int  # The note on the staff's middle line.
    octaves: int = 0  # How far above what is written it sounds.


TREBLE, BASS, ALTO = Clef("G", 2, 71), Clef("F", 4, 50), Clef("C", 3, 60)
LOW_TREBLE, HIGH_TREBLE = Clef("G", 2, 59, -1), Clef("G", 2, 83, 1)
LOW_BASS = Clef("F", 4, 38, -1)

_STAFF_SEMITONES = 9  # Either side of the middle line, with no ledger line.
_FOREIGN_SEMITONES = 4.0  # What a clef that the player does not expect must save, on average.


def fitting_clef(numbers: Sequence[int], usual: Sequence[Clef]) -> Clef:
    """The one with the fewest ledger lines, and one of the `usual` unless none comes near."""

    def cost(clef: Clef) -> float:
        beyond = sum(max(abs(number - clef.middle) - _STAFF_SEMITONES, 0) for number in numbers)
        return beyond / max(len(numbers), 1) + _FOREIGN_SEMITONES * (clef not in usual)

    return min((*usual, TREBLE, BASS, HIGH_TREBLE, LOW_BASS), key=cost)
