"""Key signatures, and notes spelled to suit them. Both count along the line of fifths from C."""

from collections.abc import Sequence
from typing import NamedTuple

from ..events import Note
from ..music import KEYS, SCALES
from ..settings import Settings

_LETTERS = "FCGDAEB"
_MAJOR_FIFTHS, _MINOR_FIFTHS = range(-1, 6), range(-4, 3)  # From the key's first note.
_LONGEST_S = 2.0  # A note that is held longer says no more of the key.
_MOST_FOREIGN = 0.15  # Of the time, on notes outside a key that is still clear.
_LEADING_NOTE = 0.25  # How foreign a minor key's raised seventh is.
# What a signature gains, as a share of the time, if its key is the likeliest, or ends the line.
_LIKELIEST, _FINAL = 0.012, 0.008


class Key(NamedTuple):
    sharps: int = 0  # Below 0 for flats.
    is_minor: bool = False

    @property
    def tonic(self) -> int:
        return 7 * (self.sharps + 3 * self.is_minor) % 12

    def alter_of(self, letter: str) -> int:
        """What the signature does to that letter."""
        return (self.sharps - _LETTERS.index(letter) + 6) // 7


class Pitch(NamedTuple):
    letter: str
    alter: int  # 1 is a sharp.
    octave: int


def clear_key(notes: Sequence[Note], settings: Settings) -> Key | None:
    """That of the scale that is set, or else the one that the notes point to, if they do."""
    from ..analysis.key_finding import likeliest_key  # It needs numpy, which `--help` does not.

    steps = SCALES[settings.scale]
    if len(steps) < 12 and 7 in steps:
        tonic, is_minor = KEYS.index(settings.key) + settings.transpose, 4 not in steps
        usual = (_MINOR_FIFTHS if is_minor else _MAJOR_FIFTHS).start
        # A mode has the signature of its own notes, and any other scale that of its key.
        modes = (n for n in range(-5, 1) if {7 * (n + i) % 12 for i in range(7)} == set(steps))
        lowest = next(modes, usual)
        return _key(7 * tonic + lowest + 1, is_minor=is_minor and lowest == usual)
    numbers = [note.number for note in notes]
    likeliest = likeliest_key(numbers, _lengths_s(notes)) if notes else None
    if likeliest is None:
        return None
    key = nearest_key(notes, (KEYS.index(likeliest[0]), likeliest[1] == "minor"))
    return key if _foreign_share(_shares(notes), key) <= _MOST_FOREIGN else None


def nearest_key(notes: Sequence[Note], likeliest: tuple[int, bool] | None = None) -> Key:
    """The one that needs the fewest accidentals."""
    if not notes:
        return Key()
    shares = _shares(notes)

    def cost(key: Key) -> tuple[float, int]:
        gain = _LIKELIEST * ((key.tonic, key.is_minor) == likeliest)
        gain += _FINAL * (key.tonic == notes[-1].number % 12) * (likeliest is not None)
        return round(_foreign_share(shares, key) - gain, 6), abs(key.sharps)

    return min((_key(n, is_minor=minor) for minor in (False, True) for n in range(12)), key=cost)


def spelled(numbers: Sequence[int], key: Key) -> list[Pitch]:
    """A note outside the key is sharp if it leads up by a semitone, and flat if it leads down."""
    pitches = []
    for number, following in zip(numbers, [*numbers[1:], None], strict=False):
        lowest = key.sharps - (2 if key.is_minor else 3)
        fifths = lowest + (7 * number - lowest) % 12
        is_leading_note = key.is_minor and fifths == key.sharps + 8
        if fifths - key.sharps not in _MAJOR_FIFTHS and not is_leading_note:
            if following == number + 1 and fifths < key.sharps:
                fifths += 12
            elif following == number - 1 and fifths > key.sharps + 6 + key.is_minor:
                fifths -= 12
            # Nobody likes to read C flat or E sharp, let alone a double accidental.
            fifths += 12 * ((fifths < -6) - (fifths > 10))
        alter, letter = divmod(fifths + 1, 7)
        pitches.append(Pitch(_LETTERS[letter], alter, (number - alter) // 12 - 1))
    return pitches


def _key(sharps: int, *, is_minor: bool) -> Key:
    """Of two names for one key, that with fewer accidentals; and six flats, not six sharps."""
    return Key((sharps + 6) % 12 - 6, is_minor)


def _lengths_s(notes: Sequence[Note]) -> list[float]:
    return [min(max(note.end_s - note.start_s, 1e-3), _LONGEST_S) for note in notes]


def _shares(notes: Sequence[Note]) -> list[float]:
    played_s = [0.0] * 12
    for note, length_s in zip(notes, _lengths_s(notes), strict=True):
        played_s[note.number % 12] += length_s
    return [each / sum(played_s) for each in played_s]


def _foreign_share(shares: Sequence[float], key: Key) -> float:
    own = sum(shares[7 * (key.sharps + fifths) % 12] for fifths in _MAJOR_FIFTHS)
    return 1 - own - key.is_minor * (1 - _LEADING_NOTE) * shares[(key.tonic - 1) % 12]
