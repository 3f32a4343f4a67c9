import pytest

from pitchwire.engine import Settings
from pitchwire.engine.music import KEYS, SCALES, parse_note
from pitchwire.engine.notation.keys import Key, clear_key, spelled
from tests.support.rhythms import ODE, played


@pytest.mark.parametrize(
    ("tune", "key"),
    [
        (ODE, Key(2)),
        ("Eb4:2 F4 Gb4 Ab4 Bb4:2 B4 Bb4 Db5 Bb4 Gb4 F4 D4 Eb4:3", Key(-6, is_minor=True)),
        ("A4:2 B4 C5 D5 E5:2 F5 E5 C5 B4 G#4 A4:3", Key(0, is_minor=True)),
        ("C4 G4 C5", None),
        (" ".join(f"{name}4" for name in KEYS), None),
    ],
)
def test_the_key_is_stated_only_where_it_is_clear(tune, key):
    assert clear_key(played(tune), Settings()) == key


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"key": "Eb", "scale": "minor"}, Key(-6, is_minor=True)),
        ({"key": "C", "scale": "major", "transpose": 2}, Key(2)),
        ({"key": "D", "scale": "dorian"}, Key(0)),
        ({"key": "E", "scale": "blues"}, Key(1, is_minor=True)),
    ],
)
def test_a_scale_that_is_set_gives_the_key(given, key):
    assert clear_key([], Settings().changed(given)) == key


@pytest.mark.parametrize(
    ("names", "key"),
    [
        ("Eb4 Gb4 Bb4 Cb5 D4 Eb4", Key(-6, is_minor=True)),
        ("F#4 E#4 G#4 C#5", Key(3, is_minor=True)),
        ("C4 C#4 D4 D#4 E4 Eb4 D4 Db4 C4 Bb3", Key(0)),
        ("C4 B3 Bb3", Key(-2)),
    ],
)
def test_notes_are_spelled_to_suit_the_key_and_the_line(names, key):
    pitches = spelled([parse_note(name) for name in names.split()], key)
    assert " ".join(f"{p.letter}{('', '#', 'b')[p.alter]}{p.octave}" for p in pitches) == names


@pytest.mark.parametrize("sharps", range(-6, 6))
def test_a_key_s_own_notes_need_no_accidental(sharps):
    key = Key(sharps)
    pitches = spelled([60 + key.tonic + step for step in SCALES["major"]], key)
    assert len({pitch.letter for pitch in pitches}) == 7
    assert all(pitch.alter == key.alter_of(pitch.letter) for pitch in pitches)
