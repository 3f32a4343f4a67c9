import os
import sys

import numpy as np
import pytest

from tests.support import sounds
from tests.support.command import notes_in, numbers_in, pitchwire
from tests.support.ffmpeg import encode, needs_ffmpeg

MELODY = [57, 60, 64]
STARTS_S = [0.1, 0.5, 0.9]


@pytest.fixture
def solo(tmp_path):
    return sounds.write(tmp_path / "solo.wav", sounds.phrase(MELODY))


def test_the_midi_goes_beside_the_recording(solo):
    result = pitchwire("convert", solo)
    assert result == (0, f"{solo} -> {solo.with_suffix('.mid')} (3 notes)\n", "")
    notes = notes_in(solo.with_suffix(".mid"))
    assert [note.pitch for note in notes] == MELODY
    assert [note.start for note in notes] == pytest.approx(STARTS_S, abs=0.03)


def test_live_timing_is_later_than_the_playing(solo):
    pitchwire("convert", solo, "--timing", "live", "--preset", "Voice", "--set", "transpose=12")
    notes = notes_in(solo.with_suffix(".mid"))
    assert [note.pitch - 12 for note in notes] == MELODY
    assert all(0 < note.start - at < 0.1 for note, at in zip(notes, STARTS_S, strict=True))


@pytest.mark.parametrize(
    ("name", "rate_hz", "gains", "offset", "subtype"),
    [
        ("a.wav", 8_000, [1], 0, "PCM_U8"),
        ("a.wav", 11_025, [1], 0.4, "PCM_16"),
        ("a.wav", 384_000, [1, -1], 0, "FLOAT"),
        ("노래 Песня.WAV", 44_100, [0, 1], -0.2, "PCM_24"),
        ("a.FLAC", 96_000, [1, 1], 0, None),
        ("a.mp3", 44_100, [1, -1], 0, None),
        ("a.ogg", 22_050, [1], 0, None),
    ],
)
def test_the_same_notes_from_any_form(tmp_path, name, rate_hz, gains, offset, subtype):
    samples = np.outer(sounds.phrase(MELODY, rate_hz), gains) + offset
    path = sounds.write(tmp_path / name, samples, rate_hz, subtype=subtype)
    assert pitchwire("convert", tmp_path).status == 0
    notes = notes_in(path.with_suffix(".mid"))
    assert [note.pitch for note in notes] == MELODY
    assert [note.start for note in notes] == pytest.approx(STARTS_S, abs=0.03)


@needs_ffmpeg
def test_a_phone_memo(solo):
    memo = encode(solo, solo.with_name("memo.m4a"))
    pitchwire("convert", memo)
    assert numbers_in(memo.with_suffix(".mid")) == MELODY


def test_a_name_that_is_not_text_or_holds_control_codes(solo):
    odd = solo.rename(solo.with_name(os.fsdecode(b"caf\xe9\x1b[2J.wav")))
    result = pitchwire("convert", odd, "--format", "midi,svg")
    assert "caf??[2J.svg" in result.out
    assert numbers_in(odd.with_suffix(".mid")) == MELODY


def test_bad_files_stop_no_others_and_the_status_tells(solo, tmp_path):
    (tmp_path / "cut.wav").write_bytes(solo.read_bytes()[:80_000])
    (tmp_path / "empty.wav").touch()
    sounds.write(tmp_path / "mute.wav", sounds.silence(1) + 0.1)
    sounds.write(tmp_path / "faint.wav", sounds.phrase(MELODY, level_db=-75))
    result = pitchwire("convert", tmp_path, "--out-dir", tmp_path / "out")
    assert result.status == 1
    for words in ('cut.wav" is cut off', 'empty.wav" is empty', 'mute.wav" is silent', "gain_db"):
        assert words in result.err
    written = {path.name: numbers_in(path) for path in (tmp_path / "out").iterdir()}
    assert written == {"cut.mid": MELODY[:2], "faint.mid": [], "solo.mid": MELODY}


def test_only_force_replaces_a_file_and_never_the_recording(solo):
    midi, recording = solo.with_suffix(".mid"), solo.read_bytes()
    midi.write_text("edited")
    assert "--force" in pitchwire("convert", solo).err
    assert midi.read_text() == "edited"
    assert pitchwire("convert", solo, "--force").status == 0
    assert numbers_in(midi) == MELODY
    assert pitchwire("convert", solo, "-o", solo, "--format", "midi", "--force").status == 1
    assert solo.read_bytes() == recording


def test_tempo_grid_and_name_reach_the_file(solo):
    output = solo.with_name("riff.MID")
    pitchwire(
        "convert", solo, "-o", output, "--bpm", 60, "--quantize", "1/8", "--track-name", "리프"
    )
    assert [note.start for note in notes_in(output)] == pytest.approx([0, 0.5, 1])
    assert "리프".encode() in output.read_bytes()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--bpm", "nan"], "20 to 999"),
        (["--quantize", "1/5"], "1/16"),
        (["--format", "textgird"], 'Did you mean "textgrid"'),
        (["--format", "png"], "pip install matplotlib"),
        (["-o", "a.xyz"], ".mid"),
        (["-o", "a.mid", "--out-dir", "b"], "not both"),
        (["-o", "a.mid", "--format", "csv,midi"], "several formats"),
        (["-o", "a.mid", "other.wav"], "--out-dir"),
        (["--out-dir", "solo.wav"], "Cannot write"),
        (["--preset", "gitar"], 'Did you mean "guitar"'),
        (["--set", "transpose"], "KEY=VALUE"),
        (["--set", "transpose=99"], "-48 to 48"),
    ],
)
def test_a_wrong_flag_is_explained_and_nothing_is_written(solo, monkeypatch, flags, words):
    monkeypatch.chdir(solo.parent)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = pitchwire("convert", solo, *flags)
    assert result.status == 1
    assert words in result.err
    assert list(solo.parent.iterdir()) == [solo]


def test_pitch_writes_the_curve_from_start_to_end(tmp_path):
    path = sounds.write(tmp_path / "a.wav", sounds.phrase([69], note_s=3, rest_s=0.5))
    assert pitchwire("pitch", path, "--out-dir", tmp_path / "out").status == 0
    rows = np.genfromtxt(tmp_path / "out" / "a.pitch.csv", delimiter=",", names=True)
    assert rows.dtype.names == ("time_s", "hz", "confidence", "voiced", "level_db")
    assert np.diff(rows["time_s"]) == pytest.approx(0.004, abs=2e-4)
    assert rows["time_s"][[0, -1]] == pytest.approx([0, 4], abs=0.05)
    voiced = rows[rows["voiced"] == 1]
    assert voiced["time_s"][[0, -1]] == pytest.approx([0.5, 3.5], abs=0.06)
    assert np.median(voiced["hz"]) == pytest.approx(440, abs=0.5)


def test_pitch_of_silence_is_zero_with_a_warning(tmp_path):
    result = pitchwire("pitch", sounds.write(tmp_path / "a.wav", sounds.silence(0.5)))
    assert result.status == 0
    assert "is silent" in result.err
    assert not np.genfromtxt(tmp_path / "a.pitch.csv", delimiter=",", names=True)["hz"].any()
