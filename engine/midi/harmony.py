"""The notes to put under a note of the melody."""

import itertools
from functools import lru_cache

from ..music import pitch_classes
from ..settings import Settings

# A chord's third, fifth and seventh, in a scale of seven notes, are so many of its steps away.
# Any other scale gives the first of these intervals that it has, so a chromatic one plays in major.
_THIRD, _FIFTH, _SEVENTH = (2, (4, 3, 5, 2)), (4, (7, 8, 6, 9)), (6, (10, 11, 9))
_BELOW = {"third": _THIRD, "fifth": _FIFTH}
_CHORDS = {"triad": (_THIRD, _FIFTH), "seventh": (_THIRD, _FIFTH, _SEVENTH)}
_NEAREST, _FARTHEST = 2, 24  # Semitones under the melody. A single one would clash with it.
_MUDDY = 36  # A voice goes under this note only if the melody leaves it no other place.


def voices_under(settings: Settings, played: int, last: tuple[int, ...] = ()) -> tuple[int, ...]:
    """Lowest first, and before transposition, like `played`. `last` is the harmony before."""
    scale = pitch_classes(settings.key, settings.scale)
    if settings.harmony == "octave":
        return (played - 12,)
    if degree := _BELOW.get(settings.harmony):
        return _at_degree(scale, played, degree, -1)
    if degrees := _CHORDS.get(settings.harmony):
        above = (note for each in degrees for note in _at_degree(scale, played, each, 1))
        return _nearest_voicing(frozenset(note % 12 for note in (played, *above)), played, last)
    return ()


def _at_degree(
    scale: frozenset[int], note: int, degree: tuple[int, tuple[int, ...]], direction: int
) -> tuple[int, ...]:
    """One note, or none if the scale has nothing like it."""
    steps, intervals = degree
    in_scale = [each for each in range(1, 13) if (note + direction * each) % 12 in scale]
    found = [in_scale[steps - 1]] if len(scale) == 7 else [n for n in intervals if n in in_scale]
    return tuple(note + direction * each for each in found[:1])


@lru_cache(1024)
def _nearest_voicing(chord: frozenset[int], melody: int, last: tuple[int, ...]) -> tuple[int, ...]:
    """The one that moves least, and of those the closest under the melody."""
    highest = melody - _NEAREST
    lowest = max(melody - _FARTHEST, min(_MUDDY, highest - 11))
    places = [[note for note in range(lowest, highest + 1) if note % 12 == each] for each in chord]

    def cost(voices: tuple[int, ...]) -> tuple[int, int, tuple[int, ...]]:
        moves = (abs(new - old) for new, old in zip(voices, last, strict=False))
        return sum(moves) if len(last) == len(voices) else 0, -sum(voices), voices

    return min((tuple(sorted(voices)) for voices in itertools.product(*places)), key=cost)
