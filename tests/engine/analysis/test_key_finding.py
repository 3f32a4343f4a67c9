import pytest

from pitchwire.engine import Note
from pitchwire.engine.analysis.key_finding import find_key
from pitchwire.engine.music import hz_of

MAJOR = [60, 64, 67, 65, 64, 62, 60, 67, 69, 71, 72, 67, 60]
MINOR = [60, 63, 67, 65, 63, 62, 60, 67, 68, 70, 72, 67, 60]


def sung(pitches, shift=0.0):
    """Whatever was sent for them is of no account."""
    return [Note(0, 0.5, 0, 100, hz_of(each + shift)) for each in pitches]


@pytest.mark.parametrize(
    ("pitches", "shift", "found"),
    [
        (MAJOR, 3, ("D#", "major")),
        (MINOR, -3, ("A", "minor")),
        ([71 if each == 70 else each for each in MINOR], 0, ("C", "harmonic_minor")),
        ([69 if each == 68 else each for each in MINOR], 2, ("D", "dorian")),
        ([each + 0.15 * (-1) ** n for n, each in enumerate(MAJOR)], 0.4, ("C", "major")),
    ],
)
def test_it_finds_a_scale_that_holds_what_was_played(pitches, shift, found):
    assert find_key(sung(pitches, shift), 440) == found


def test_only_what_was_played_lately_counts():
    assert find_key(sung(MAJOR * 10, 6) + sung(MAJOR * 5), 440) == ("C", "major")


@pytest.mark.parametrize("pitches", [[], MAJOR[:6], [60, 67] * 9, range(60, 84), range(60, 68)])
def test_it_says_when_it_cannot_tell(pitches):
    assert find_key(sung(pitches), 440) is None
