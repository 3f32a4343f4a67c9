"""A `bend_amount` under 1: one attack, and a synth that rests on the scale's notes."""

import numpy as np
import pytest

from tests.support.playing import both_timings, curve, play, sing
from tests.support.sounds import framed, tone

TUNED = {"midi_mode": "bend", "bend_amount": 0, "source": "voice", "response": 0.3}


def heard(played, times_s, bend_range=2):
    return np.array([max(played.sounding(at_s, bend_range).values())[0] for at_s in times_s])


@both_timings
@pytest.mark.parametrize("amount", [0, 0.5, 1])
def test_it_is_the_share_of_the_wander_that_is_sent(engine, amount):
    sound = framed(tone(60.2, 1, vibrato_cents=30))
    played = play(sound, engine=engine, **TUNED | {"bend_amount": amount})
    pitches = heard(played, np.arange(0.6, 1.1, 0.02))
    assert len(played.numbers) == 1
    assert (pitches.min(), pitches.max()) == pytest.approx(
        (60 - 0.1 * amount, 60 + 0.5 * amount), abs=0.03
    )


@pytest.mark.parametrize(("mode", "bend_range"), [("bend", 2), ("mpe", 48)])
@pytest.mark.parametrize(
    ("scale", "start", "goal"),
    [
        ("chromatic", 59, 60),
        ("chromatic", 62, 60),
        ("major", 60.6, 62),
        ("major", 64, 65),
        ("minor_pentatonic", 61, 63),
        ("harmonic_minor", 69, 71),
    ],
)
def test_a_wrong_guess_is_put_right_smoothly_with_no_attack(mode, bend_range, scale, start, goal):
    sound = framed(sing(curve((0, start), (0.07, start), (0.3, goal + 0.2), (1, goal + 0.2))))
    played = play(sound, **TUNED | {"midi_mode": mode, "scale": scale})
    assert len(played.numbers) == 1
    assert heard(played, [0.8, 1.1], bend_range) == pytest.approx(goal, abs=0.01)
    bends = [each.pitch / 8192 * bend_range for each in played.messages("pitchwheel")]
    assert len(bends) > 3
    assert np.abs(np.diff(bends)).max() < 1.1


@pytest.mark.parametrize(("pitch", "cents"), [(60, 60), (60.25, 45), (59.8, 50)])
def test_a_vibrato_does_not_warble(pitch, cents):
    played = play(framed(tone(pitch, 2, vibrato_cents=cents)), **TUNED)
    assert set(heard(played, np.arange(0.5, 2.1, 0.02))) == {60}


@both_timings
def test_a_note_outside_the_scale_rests_on_one_of_it(engine):
    played = play(framed(tone(61.2, 0.6)), engine=engine, scale="minor_pentatonic", **TUNED)
    assert set(heard(played, [0.3, 0.7])) == {60}
