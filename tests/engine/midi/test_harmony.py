"""Harmony and hold, as a receiver gets them."""

from itertools import pairwise

import numpy as np
import pytest

from pitchwire.engine import Settings
from pitchwire.engine.events import Accompaniment
from pitchwire.engine.midi.harmony import voices_under
from pitchwire.engine.music import SCALES, pitch_classes
from pitchwire.engine.settings import HARMONIES
from tests.support.playing import assert_every_note_ends_once, both_timings, curve, play, sing
from tests.support.sounds import RATE_HZ, framed, phrase

RANGES = {"notes": 2, "bend": 2, "mpe": 48}
every_mode = pytest.mark.parametrize("mode", RANGES)
PRESS, LIFT = int(0.3 * RATE_HZ), int(1.65 * RATE_HZ)  # In a phrase's first note, and at its end.
HOLD = {PRESS: {"hold": True}, LIFT: {"hold": False}}


def pitches(played, at_s, mode="notes"):
    return sorted(each for part in played.sounding(at_s, RANGES[mode]).values() for each in part)


@pytest.mark.parametrize(
    ("harmony", "scale", "note", "voices"),
    [
        ("octave", "major", 62, (50,)),
        ("fifth", "major", 67, (60,)),
        ("fifth", "major", 65, (59,)),
        ("third", "major", 64, (60,)),
        ("third", "major", 65, (62,)),
        ("triad", "major", 62, (50, 53, 57)),
        ("triad", "major", 71, (59, 62, 65)),
        ("triad", "harmonic_minor", 67, (55, 59, 62)),
        ("triad", "chromatic", 61, (49, 53, 56)),
        ("triad", "minor_pentatonic", 60, (48, 51, 55)),
        ("seventh", "major", 67, (55, 59, 62, 65)),
        ("seventh", "major", 60, (47, 48, 52, 55)),
    ],
)
def test_a_harmony_is_the_scales_own(harmony, scale, note, voices):
    assert voices_under(Settings(harmony=harmony, scale=scale), note) == voices


@pytest.mark.parametrize("scale", [*SCALES, "D", "C C# D", "C F#"])
def test_every_voice_is_in_the_scale_and_under_the_melody(scale):
    allowed, voices = pitch_classes("A", scale), ()
    for harmony in HARMONIES:
        settings = Settings(harmony=harmony, key="A", scale=scale)
        for note in (each for each in range(19, 109) if each % 12 in allowed):
            voices = voices_under(settings, note, voices)
            assert all(note - 24 <= each < note and each % 12 in allowed for each in voices)


def test_voices_keep_their_common_notes_and_move_by_steps():
    played = play(phrase([72, 77, 74, 79, 76]), harmony="triad", scale="major", transpose=2)
    chords = [np.array(pitches(played, 0.3 + 0.4 * index)[:-1]) - 2 for index in range(5)]
    assert chords[0].tolist() == [60, 64, 67]
    assert [np.abs(new - old).sum() for old, new in pairwise(chords)] == [3, 2, 4, 2]


@both_timings
@every_mode
@pytest.mark.parametrize("channel", [0, 16])
def test_harmony_leaves_the_melody_as_it_was_and_comes_after_it(engine, mode, channel):
    sound, options = phrase([60, 64, 57]), {"engine": engine, "midi_mode": mode, "scale": "major"}
    played = play(sound, harmony="triad", harmony_channel=channel, **options)
    assert played.notes == play(sound, **options).notes
    starts = [each for each in played.events if each.message[0] >> 4 == 9]
    assert [isinstance(each, Accompaniment) for each in starts] == [False, True, True, True] * 3
    assert len({each.sample for each in starts}) == 3
    assert_every_note_ends_once(played)


@pytest.mark.parametrize(("mode", "channel"), [("bend", 3), ("mpe", 0), ("mpe", 16)])
def test_the_melodys_bend_does_not_reach_a_harmony_with_a_channel(mode, channel):
    played = play(phrase([64.3]), midi_mode=mode, harmony="octave", harmony_channel=channel)
    assert pitches(played, 0.3, mode) == [52, pytest.approx(64.3, abs=0.02)]


@pytest.mark.parametrize("channel", [0, 2])
def test_harmony_follows_a_note_that_the_bend_puts_right(channel):
    sound = framed(sing(curve((0, 64), (0.08, 64), (0.25, 65), (1, 65))))
    options = {"midi_mode": "bend", "bend_amount": 0, "source": "voice", "scale": "major"}
    played = play(sound, harmony="third", harmony_channel=channel, **options)
    assert (played.numbers, pitches(played, 1)) == ([64], [62, 65])


def test_legato_ties_the_voices_that_two_chords_share():
    sound = framed(sing(np.repeat([72, 76], RATE_HZ // 3)))
    played = play(sound, harmony="triad", scale="major", legato=True)
    assert [each.note for each in played.messages("note_on")] == [72, 60, 64, 67, 76, 59]


@both_timings
@every_mode
@pytest.mark.parametrize("channel", [0, 5])
def test_a_drone_outlasts_the_melody_even_on_its_own_key(engine, mode, channel):
    options = {"midi_mode": mode, "harmony": "octave", "harmony_channel": channel}
    played = play(phrase([60.2, 67.3, 60, 48, 64]), engine=engine, changes=HOLD, **options)
    for rest_s in (0.49, 0.89, 1.29):
        assert pitches(played, rest_s, mode) == [48, 60]
    if mode == "mpe" or channel:
        assert {48, 60} <= set(pitches(played, 0.7, mode))
    assert pitches(played, 1.69, mode) == []
    assert played.numbers == [60, 67, 60, 48, 64]
    assert_every_note_ends_once(played)


@pytest.mark.parametrize("mode", ["bend", "mpe"])
def test_a_drone_is_the_note_that_was_heard_and_not_the_first_guess(mode):
    sound = framed(sing(curve((0, 64), (0.08, 64), (0.25, 65), (1, 65))))
    changes = {RATE_HZ: {"hold": True}}
    played = play(sound, changes=changes, midi_mode=mode, bend_amount=0, source="voice")
    assert (played.numbers[0], pitches(played, 1.39, mode)) == (64, [65])


def test_a_drone_in_mpe_keeps_its_pressure():
    played = play(phrase([60, 64]), changes={PRESS: {"hold": True}}, midi_mode="mpe")
    assert [each.value for each in played.messages("aftertouch") if each.channel == 1][-1] > 60


def test_hold_keeps_nothing_that_comes_later():
    assert not play(phrase([60, 64]), changes={0: {"hold": True}}).sounding(0.89)


def test_a_drone_moves_with_a_change_of_mode():
    changes = HOLD | {int(0.47 * RATE_HZ): {"midi_mode": "mpe"}}
    played = play(phrase([60, 64, 67, 69]), changes=changes)
    assert pitches(played, 0.89, "mpe") == [60]
    assert 0 not in played.sounding(0.89)
