import random
from contextlib import suppress

import mido
import numpy as np
import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.search.midi_lines import read_lines
from tests.support.command import pitchwire
from tests.support.sounds import phrase, write
from tests.support.tunes import played, write_midi

PITCHES = [72, 71, 69, 67, 74, 72]
MELODY = [(pitch, 0.5) for pitch in PITCHES]


@pytest.fixture
def lines(tmp_path):
    return lambda *tracks, **options: read_lines(write_midi(tmp_path / "a.mid", *tracks, **options))


def pitches(lines):
    return [line["pitch"].tolist() for line in lines]


def lower(semitones):
    return [(pitch - semitones, length_s) for pitch, length_s in MELODY]


def test_a_strummed_chord_gives_its_top_note(lines):
    chords = played(lower(7)) + played(lower(4), start_s=0.01) + played(MELODY, start_s=0.02)
    assert pitches(lines(chords)) == [PITCHES]


def test_an_accompaniment_under_held_notes_is_left_out(lines):
    assert pitches(lines(played(MELODY) + played([(48, 0.125), (55, 0.125)] * 12))) == [PITCHES]


def test_a_falling_legato_keeps_its_notes(lines):
    notes = [played([(pitch, 0.6)], start_s=i / 2) for i, pitch in enumerate(PITCHES)]
    assert pitches(lines([each for note in notes for each in note])) == [PITCHES]


def test_drums_are_skipped_and_each_part_is_a_line(lines):
    drums, bass = played([(81, 0.25)] * 12, channel=9), played(lower(24), channel=1)
    expected = [PITCHES, [pitch - 24 for pitch in PITCHES]]
    assert pitches(lines(drums, played(MELODY), bass)) == expected
    assert pitches(lines(drums + played(MELODY) + bass, type=0)) == expected
    assert lines(drums) == []


def test_a_tune_may_pass_between_tracks(lines):
    assert PITCHES in pitches(lines(played(MELODY[:3]), played(MELODY[3:], 1, start_s=1.5)))


def test_a_tempo_change_holds_for_other_tracks_unless_they_are_separate_pieces(lines):
    tracks = [(1.0, mido.MetaMessage("set_tempo", tempo=1_000_000))], played(MELODY)
    assert lines(*tracks)[0]["start_s"] == pytest.approx([0, 0.5, 1, 2, 3, 4])
    assert lines(*tracks, type=2)[0]["start_s"] == pytest.approx(np.arange(6) / 2)


def test_time_may_be_in_frames(lines):
    (line,) = lines(played(MELODY), ticks_per_beat=-24 * 256 + 80)
    assert line["start_s"] == pytest.approx(np.arange(6) / 4)


def test_notes_that_never_end_or_end_by_velocity_are_read(lines):
    ons = [(i / 2, mido.Message("note_on", note=60 + i)) for i in range(4)]
    assert pitches(lines(ons)) == [[60, 61, 62, 63]]
    by_velocity = [
        (time_s, mido.Message("note_on", note=each.note, velocity=64 * (each.type == "note_on")))
        for time_s, each in played(MELODY)
    ]
    assert pitches(lines(by_velocity)) == [PITCHES]


@pytest.mark.parametrize("mode", ["notes", "bend", "mpe"])
def test_our_own_files_are_one_line_in_each_mode(tmp_path, mode):
    sound = write(tmp_path / "a.wav", phrase(PITCHES * 2))
    assert pitchwire("convert", sound, "--set", f"midi_mode={mode}").status == 0
    assert pitches(read_lines(tmp_path / "a.mid")) == [PITCHES * 2]


def test_a_damaged_file_is_refused_or_gives_sound_lines(tmp_path):
    tempo = [(1.0, mido.MetaMessage("set_tempo", tempo=400_000))]
    path = write_midi(tmp_path / "a.mid", tempo, played(MELODY))
    whole, dice, read = path.read_bytes(), random.Random(0), []
    for _ in range(400):
        damaged = bytearray(whole)
        for _ in range(dice.randint(1, 2)):
            damaged[dice.randrange(len(whole))] = dice.choice([0, 0xFF, dice.randrange(256)])
        path.write_bytes(damaged)
        with suppress(UserError):
            read += read_lines(path)
    assert read
    assert all(np.all((line["length_s"] > 0) & (line["length_s"] <= 7)) for line in read)


def chunk(name, content):
    return name + len(content).to_bytes(4) + content


def with_events(whole, events):
    """At the start of the file's only track."""
    return whole[:14] + chunk(b"MTrk", events + whole[22:])


def in_riff(whole):
    content = b"RMIDdata" + len(whole).to_bytes(4, "little") + whole + b"LIST\4\0\0\0INFO"
    return b"RIFF" + len(content).to_bytes(4, "little") + content


ODDITIES = {
    "riff": in_riff,
    "macbinary": lambda whole: bytes(128) + whole + bytes(50),
    "chunk before": lambda whole: whole[:14] + chunk(b"XFIH", b"MTrk\0\0\0\1x") + whole[14:],
    "chunk after": lambda whole: whole + chunk(b"XFKM", bytes(9)),
    "long header": lambda whole: chunk(b"MThd", whole[8:14] + bytes(2)) + whole[14:],
    "key signature": lambda whole: with_events(whole, b"\0\xff\x59\2\x14\xff"),
    "time signature": lambda whole: with_events(whole, b"\0\xff\x58\1\4"),
    "smpte offset": lambda whole: with_events(whole, b"\0\xff\x54\5" + b"\xff" * 5),
    "no tempo": lambda whole: with_events(whole, b"\0\xff\x51\3\0\0\0\0\xff\x51\1\7"),
    "sysex": lambda whole: with_events(whole, b"\0\xf0\3\x43\xff\xf7\0\xf7\1\xf8"),
    "running status": lambda whole: with_events(whole, b"\0\xb0\7\1\0\xff\1\0\0\7\2"),
    "length too small": lambda whole: whole[:18] + (9).to_bytes(4) + whole[22:],
    "length too large": lambda whole: whole[:18] + (9999).to_bytes(4) + whole[22:],
    **{f"{count} bytes cut": lambda whole, n=count: whole[:-n] for count in range(1, 9)},
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_what_players_open_is_read_with_no_complaint(tmp_path, oddity):
    path = write_midi(tmp_path / "a.mid", played(MELODY))
    path.write_bytes(ODDITIES[oddity](path.read_bytes()))
    (line,) = read_lines(path, pytest.fail)
    assert line["pitch"].tolist() == PITCHES
    assert line["start_s"] == pytest.approx(np.arange(6) / 2)
