"""The player is followed, and the room is not."""

import numpy as np
import pytest
from scipy import signal

from pitchwire.engine import Converter
from tests.support.instruments import GUITAR, filtered, gain, in_turn, mix, string, times
from tests.support.playing import both_timings, curve, play, sing
from tests.support.sounds import RATE_HZ, framed, noise, phrase, silence, tone

TUNE = [62, 64, 66, 69, 67, 66, 64, 62]
PHRASE = phrase(TUNE, note_s=0.4, rest_s=0.05)
PHRASE_S, REST_S = len(PHRASE) / RATE_HZ, 2.5
AGAIN_S = 0.5 + PHRASE_S + REST_S
TWO_PHRASES = np.concatenate([mix((0.5, PHRASE), (AGAIN_S, PHRASE)), silence(2)])
TIME_S = np.arange(len(TWO_PHRASES)) / RATE_HZ


def notes_of(sound, **options):
    return play(sound + noise(len(sound) / RATE_HZ, level_db=-80), **options).numbers


def under_the_player(sound, decibels, from_s=2.0):
    sound = np.resize(sound, len(TIME_S)) * np.clip(TIME_S - from_s, 0, 1)
    return TWO_PHRASES + sound * (PHRASE.std() / sound.std() * gain(-decibels))


def buzz(hz, time_s):
    return sum(np.sin(2 * np.pi * hz * n * time_s + n * n) / n for n in range(1, 10))


def backing():
    chords = [(50, 57, 66), (43, 59, 62), (45, 61, 64), (47, 54, 62)]
    held = np.concatenate([sum(tone(note, 1) for note in chord) for chord in chords])
    bass = np.concatenate([string(chord[0] - 12, 0.5) for chord in chords for _ in range(2)])
    drums = noise(4, level_db=-18) * np.exp(-(times(4) % 0.25) / 0.02)
    return under_the_player(held + bass + drums, 26)


def far_voice():
    return under_the_player(phrase([55, 57, 60, 59, 52], note_s=0.5, vibrato_cents=30), 31)


def hum():
    return under_the_player(buzz(50, TIME_S), 24, from_s=0.1)


def open_string():
    return under_the_player(tone(45, 20), 30, from_s=0.5)


def loudspeaker():
    synth = [(0.59 + 0.45 * n, string(k - 12, 1.3, fall_db_per_s=20)) for n, k in enumerate(TUNE)]
    both = mix(*synth, *((at + AGAIN_S - 0.5, x) for at, x in synth))
    return under_the_player(np.pad(both, (0, len(TIME_S) - len(both))), 25, -1)


def metronome():
    since_s = TIME_S % 0.5
    return TWO_PHRASES + 0.06 * np.sin(2 * np.pi * 1300 * since_s) * np.exp(-since_s / 0.006)


def room():
    tail = noise(0.8) * gain(-75 * times(0.8))
    tail[: RATE_HZ // 200] = 0
    return under_the_player(signal.fftconvolve(TWO_PHRASES, tail)[: len(TIME_S)], 7, -1)


def soft_phrase():
    return TWO_PHRASES * np.where(TIME_S > AGAIN_S - 1, 0.1, 1)


@both_timings
@pytest.mark.parametrize(
    "situation", [backing, far_voice, hum, open_string, loudspeaker, metronome, room, soft_phrase]
)
def test_the_same_notes_are_sent_in_each_situation(engine, situation):
    assert notes_of(situation(), engine=engine, source="sustained") == 2 * TUNE


def test_a_drone_is_held_for_minutes():
    (note,) = play(framed(tone(50, 150, 16_000)), 16_000).notes
    assert note.end_s - note.start_s == pytest.approx(150, abs=0.1)


TURNED_DOWN = np.concatenate([PHRASE, *[PHRASE * gain(-33)] * 3])


def test_a_turned_down_input_is_followed_again_within_seconds():
    notes = play(TURNED_DOWN, source="sustained").notes
    later = [note.number for note in notes if note.start_s > PHRASE_S + 5]
    assert later == (2 * TUNE)[3:]


@pytest.mark.parametrize(
    "options", [{"ignore_background": False}, {"changes": {len(PHRASE): {"lowest_note": 50}}}]
)
def test_it_is_followed_at_once_with_the_switch_off_or_another_instrument(options):
    assert play(TURNED_DOWN, source="sustained", **options).numbers == 4 * TUNE


def test_a_forgotten_player_hides_no_soft_one():
    converter = Converter(RATE_HZ)
    converter.process(PHRASE)
    converter.forget_player()
    converter.process(PHRASE * gain(-33))
    assert [note.number for note in converter.notes] == TUNE


@both_timings
@pytest.mark.parametrize(("mains_hz", "notes"), [(50, [31, 32, 36, 43]), (60, [35, 34, 38, 46])])
def test_hum_that_comes_on_late_makes_no_note_and_moves_none(engine, mains_hz, notes):
    played = np.concatenate([silence(2), in_turn([string(note, 0.7) for note in notes], 1.3)])
    time_s = np.arange(len(played)) / RATE_HZ
    sound = played + buzz(mains_hz, time_s) * gain(-48) * np.clip(10 * (time_s - 0.5), 0, 1)
    assert (
        notes_of(sound, engine=engine, source="plucked", lowest_note="B0", highest_note="G4")
        == notes
    )


@both_timings
def test_a_note_out_of_range_is_left_out(engine):
    sound = phrase([60, 50, 64, 79, 67, 45, 62, 88, 72])
    assert notes_of(sound, engine=engine, lowest_note=55, highest_note=72) == [60, 64, 67, 62, 72]


@both_timings
def test_a_microphone_with_no_bass_changes_no_note(engine):
    notes = [41, 46, 43, 48, 52]
    sound = filtered(in_turn([string(note, 0.5) for note in notes], 0.6), 4, 280, "highpass")
    assert notes_of(sound, engine=engine, **GUITAR) == notes


@both_timings
def test_a_gain_that_the_computer_keeps_changing_makes_no_note(engine):
    steps = [
        (at, level) for n, level in enumerate([-20, -14, -21, -16, -23]) for at in (n, n + 0.98)
    ]
    level_db = curve(*steps)
    pitch = 57 + 0.15 * np.sin(2 * np.pi * 5 * np.arange(len(level_db)) / RATE_HZ)
    assert notes_of(framed(sing(pitch, level_db)), engine=engine, source="voice") == [57]
