"""One pluck or stroke is one note, from the hand's arrival to the last of the ring."""

import numpy as np
import pytest

from tests.support.instruments import (
    GUITAR,
    chorus,
    compressor,
    distortion,
    gain,
    in_turn,
    mix,
    modes,
    string,
    thump,
    times,
)
from tests.support.playing import both_timings, play
from tests.support.sounds import RATE_HZ, noise


def notes_of(sound, **options):
    hiss = noise(len(sound) / RATE_HZ, level_db=-88)
    return play(sound + hiss, **{**GUITAR, **options}).numbers


@both_timings
@pytest.mark.parametrize("note", [45, 57, 69])
def test_finger_vibrato_swells_the_ring_and_is_no_new_pluck(engine, note):
    swing = np.clip(times(7) - 0.5, 0, 1) * np.sin(2 * np.pi * 4.5 * times(7))
    ringing = string(note, 7, bend=0.25 * swing) * gain(2.5 * swing)
    assert notes_of(mix((0.3, ringing)), engine=engine) == [note]


@both_timings
@pytest.mark.parametrize("note", [43, 55, 64])
def test_the_second_harmonic_outlasts_the_first(engine, note):
    assert notes_of(mix((0.3, string(note, 8, fall_db_per_s=4, first_falls=4))), engine=engine) == [
        note
    ]


@both_timings
def test_a_hand_that_arrives_and_damps_makes_no_note(engine):
    stirred = string(40, 1) * gain(-62)
    sound = mix((0.5, thump(-55)), (0.5, stirred), (2, string(52, 4)), (5.98, thump(-42)))
    assert notes_of(sound, engine=engine) == [52]


@both_timings
@pytest.mark.parametrize("note", [47, 59])
def test_a_hand_that_leaves_a_faded_string_makes_no_note_but_a_soft_pluck_does(engine, note):
    ringing = (0.3, string(note, 6, fall_db_per_s=7))
    touch = string(note, 0.12, fall_db_per_s=250) * gain(-26)
    assert notes_of(mix(ringing, (6.2, touch)), engine=engine) == [note]
    assert notes_of(mix(ringing, (6.2, string(note, 1) * gain(-20))), engine=engine) == [note] * 2


@both_timings
@pytest.mark.parametrize("note", [50, 62, 71, 80])
def test_a_very_short_pluck_is_a_note(engine, note):
    assert notes_of(mix((0.3, string(note, 0.08, fall_db_per_s=250))), engine=engine) == [note]


@both_timings
@pytest.mark.parametrize(("note", "per_second"), [(52, 10), (59, 12), (69, 14)])
def test_tremolo_keeps_every_stroke(engine, note, per_second):
    stroke = string(note, 1 / per_second, fall_db_per_s=30)
    sound = in_turn([stroke * gain(-2 * (index % 2)) for index in range(20)], 1 / per_second)
    assert notes_of(sound, engine=engine) == [note] * 20


@both_timings
@pytest.mark.parametrize("pedal", [chorus, distortion, compressor])
def test_a_pedal_changes_no_note(engine, pedal):
    notes = [41, 44, 47, 54, 59, 66]
    sound = pedal(in_turn([string(note, 1.1, fall_db_per_s=12) for note in notes], 1.2))
    assert notes_of(sound, engine=engine) == notes


@both_timings
@pytest.mark.parametrize("intervals", [(0, 7), (0, 7, 12), (0, 12)])
@pytest.mark.parametrize("root", [43, 50])
def test_a_power_chord_or_an_octave_gives_its_root_once(engine, intervals, root):
    strum = [(0.3 + 0.008 * n, 0.6 * string(root + up, 1.5)) for n, up in enumerate(intervals)]
    assert notes_of(mix(*strum), engine=engine) == [root]


@both_timings
def test_an_arpeggio_left_to_ring_gives_each_new_string(engine):
    notes = [50, 57, 62, 66]
    strings = [string(note, 2.4 - 0.4 * n, fall_db_per_s=16) for n, note in enumerate(notes)]
    assert notes_of(in_turn(strings, 0.4), engine=engine) == notes


@both_timings
@pytest.mark.parametrize(
    ("ratios", "notes"),
    [
        ((1, 2.76, 5.4), [81, 86, 83, 90, 88]),
        ((1, 4, 10), [60, 64, 69, 62, 67]),
        ((1, 6.3, 17.5), [64, 67, 72, 69, 62]),
    ],
    ids=["glockenspiel", "vibraphone", "kalimba"],
)
def test_bars_and_tines_give_their_notes(engine, ratios, notes):
    bars = [modes(note, 2.5, ratios, (1, 0.4, 0.15), (20, 40, 80)) for note in notes]
    assert notes_of(in_turn(bars, 0.5), engine=engine, lowest_note="A2", highest_note="C8") == notes
