"""Ordinary techniques, and chords, give the notes that the player meant."""

import numpy as np
import pytest
from scipy import signal

from pitchwire.engine import Transcriber
from tests.support.instruments import GUITAR, gain, in_turn, mix, modes, string, thump, times
from tests.support.playing import both_timings, curve, play, sing
from tests.support.sounds import RATE_HZ, framed, noise, phrase, silence, tone

BASS = {"source": "plucked", "lowest_note": "B0", "highest_note": "G4"}
WIND = {"source": "sustained", "lowest_note": "C2", "highest_note": "D7"}


def notes_of(sound, **options):
    return play(sound + noise(len(sound) / RATE_HZ, level_db=-80), **options).numbers


def lasting_notes_of(sound, engine, **options):
    """Live, an attack that truly repeats in another octave may be sent there, and put right."""
    notes = play(sound + noise(len(sound) / RATE_HZ, level_db=-80), engine=engine, **options).notes
    return [
        note.number for note in notes if engine is Transcriber or note.end_s - note.start_s > 0.2
    ]


@both_timings
@pytest.mark.parametrize(("pair", "per_second"), [((64, 65), 10), ((72, 73), 14), ((67, 69), 14)])
def test_a_trill_keeps_both_notes(engine, pair, per_second):
    notes = 6 * list(pair)
    sound = framed(sing(np.repeat(notes, RATE_HZ // per_second)))
    assert notes_of(sound, engine=engine, **WIND) == notes


@pytest.mark.parametrize("sharp", [0.42, 0.45, 0.48])
@pytest.mark.parametrize("note", [64, 72])
def test_a_trill_that_starts_between_its_notes_is_no_vibrato_round_that_start(note, sharp):
    notes = 6 * [note + 1, note]
    sound = framed(sing(np.repeat([note + sharp, *notes], RATE_HZ // 14)))
    assert notes_of(sound, engine=Transcriber, **WIND)[-11:] == notes[1:]


@both_timings
@pytest.mark.parametrize("rate_hz", [21, 28])
def test_a_fluttered_note_is_one_note(engine, rate_hz):
    flutter = 1 + 0.7 * np.sin(2 * np.pi * rate_hz * times(0.8))
    sound = in_turn([tone(note, 0.8) * flutter for note in (74, 81, 77)], 1)
    assert notes_of(sound, engine=engine, **WIND) == [74, 81, 77]


@both_timings
def test_a_slapped_string_starts_sharp(engine):
    notes, sharp = [33, 38, 43, 36], 1.5 * np.exp(-times(0.5) / 0.025)
    sound = in_turn([string(note, 0.5, bend=sharp) for note in notes], 0.6)
    assert notes_of(sound, engine=engine, **BASS) == notes


@both_timings
@pytest.mark.parametrize("note", [43, 50])
def test_a_string_that_is_touched_in_the_middle_sounds_an_octave_up(engine, note):
    number = np.arange(1, 13)
    odd, even = (modes(note, 2, n, 1 / n, 5 + n) for n in (number[::2], number[1::2]))
    sound = odd * np.clip((1 - times(2)) / 0.02, 0, 1) + 0.6 * even
    assert notes_of(mix((0.3, sound)), engine=engine, **GUITAR) == [note, note + 12]


@both_timings
def test_a_twelve_string_gives_the_lower_note_of_each_pair(engine):
    notes = [42, 47, 53, 45]
    pairs = [mix((0, string(note + 12.03, 0.7)), (0.008, string(note, 0.7))) for note in notes]
    assert notes_of(in_turn(pairs, 0.8) / 2, engine=engine, **GUITAR) == notes


@both_timings
def test_a_note_that_begins_with_creak(engine):
    def creaky(note):
        doubling = np.sin(np.pi * 440 * 2 ** ((note - 69) / 12) * times(0.7))
        return tone(note, 0.7) * (1 + 0.7 * doubling * np.clip((0.1 - times(0.7)) / 0.02, 0, 1))

    sound = in_turn([creaky(note) for note in (53, 58, 62)], 0.9)
    assert lasting_notes_of(sound, engine, source="voice") == [53, 58, 62]


@both_timings
@pytest.mark.parametrize("notes", [[26, 29, 33, 31], [97, 100, 104, 102]], ids=["bottom", "top"])
def test_the_ends_of_a_piano(engine, notes):
    def key(note):
        number = np.arange(1, 30 if note < 60 else 3)
        sizes = np.where(number < 3, 0.3, 1) / number if note < 60 else 8.0**-number
        stiff = number * np.sqrt(1 + 1e-4 * (number**2 - 1))
        ring = modes(note, 0.6, stiff, sizes, (8 if note < 60 else 60) + number)
        return mix((0, ring), (0, thump(-24)))

    sound = in_turn([key(note) for note in notes], 0.7)
    assert (
        notes_of(sound, engine=engine, source="plucked", lowest_note=21, highest_note=108) == notes
    )


@both_timings
@pytest.mark.parametrize("note", [31, 36])
def test_a_bass_with_a_weak_fundamental_does_not_sit_an_octave_up(engine, note):
    sound = framed(tone(note, 1.5, harmonics=(0.1, 1, 0.5, 0.6, 0.3, 0.3)))
    assert lasting_notes_of(sound, engine, source="sustained", lowest_note="D1") == [note]


@both_timings
def test_a_hall_strikes_no_note_again(engine):
    notes = [58, 62, 65, 63]
    release = np.clip((0.5 - times(0.5)) / 0.08, 0, 1)
    dry = np.concatenate([in_turn([tone(note, 0.5) * release for note in notes], 0.8), silence(2)])
    tail = noise(2) * gain(-30 * times(2)) * (times(2) > 0.02)
    wet = signal.fftconvolve(dry, tail / np.linalg.norm(tail))[: len(dry)]
    assert notes_of((dry + 0.6 * wet) / 2, engine=engine, **WIND) == notes


@both_timings
@pytest.mark.parametrize(
    "chord", [(57, 61), (62, 65), (52, 61), (41, 48, 53, 57, 60, 65), (47, 54, 59, 62, 66)], ids=str
)
def test_a_plucked_chord_gives_one_of_its_notes_once(engine, chord):
    strum = [(0.3 + 0.01 * order, 0.4 * string(note, 1.2)) for order, note in enumerate(chord)]
    (note,) = notes_of(mix(*strum), engine=engine, **GUITAR)
    assert note in chord


@both_timings
@pytest.mark.parametrize("stop", [(62, 71), (66, 74), (57, 61)], ids=str)
def test_a_bowed_double_stop_gives_one_of_its_notes_once(engine, stop):
    sound = framed(sum(tone(note, 1, vibrato_cents=10) for note in stop) / 2)
    (note,) = notes_of(sound, engine=engine, **WIND)
    assert note in stop


@both_timings
@pytest.mark.parametrize(("loud_s", "lost_s"), [(0.5, 1.5), (1, 2.5), (3, 4.5)])
@pytest.mark.parametrize("softer_db", [40, 50])
def test_soft_playing_is_heard_soon_after_one_loud_note(engine, softer_db, loud_s, lost_s):
    tune = 2 * [60, 62, 64, 65, 67, 65, 64, 62]
    loud = framed(tone(69, loud_s, level_db=0))
    sound = np.concatenate([loud, phrase(tune, note_s=0.4, level_db=-softer_db)])
    notes = play(sound, engine=engine, source="sustained", gate_db=-80).notes
    later = [note.number for note in notes if note.start_s > len(loud) / RATE_HZ + lost_s]
    assert later == tune[round(lost_s / 0.5) :]


@pytest.mark.parametrize("lead_in_s", [3, 20])
def test_in_a_file_a_band_before_the_soloist_makes_no_notes(lead_in_s):
    band = np.resize(phrase([48, 55, 52, 57], level_db=-52), lead_in_s * RATE_HZ)
    sound = np.concatenate([band, phrase([62, 65, 69])])
    assert notes_of(sound, engine=Transcriber) == [62, 65, 69]
    assert 48 in notes_of(sound, engine=Transcriber, ignore_background=False)


def test_in_a_file_a_faint_opening_that_grows_is_kept():
    notes = [60, 62, 64, 65, 67, 69, 71, 72]
    sound = phrase(notes, note_s=1.5)
    sound *= gain(curve((0, -36), (len(sound) / RATE_HZ, 0)))
    assert notes_of(sound, engine=Transcriber) == notes
