"""`convert` on a beat grid: given, found, or a take's own."""

import re

import mido
import music21
import numpy as np
import pytest

from tests.support import sounds
from tests.support.command import notes_in, pitchwire
from tests.support.rhythms import GRACE, ROW, played, written


def recorded(path, notes):
    sound = sounds.silence(notes[-1].end_s + 0.2, 16_000)
    for note in notes:
        tone = sounds.tone(note.number, note.end_s - note.start_s, 16_000)
        sound[round(note.start_s * 16_000) :][: len(tone)] += tone
    return sounds.write(path, sound, 16_000)


def metas(path, kind):
    return [each for each in mido.MidiFile(path).tracks[0] if each.type == kind]


def beats_of(path):
    [track] = mido.MidiFile(path).tracks
    ticks = np.cumsum([each.time for each in track])
    return ticks[[each.type == "note_on" for each in track]] / 960


@pytest.fixture(scope="module")
def waltz(tmp_path_factory):
    return recorded(tmp_path_factory.mktemp("waltz") / "waltz.wav", played(GRACE, drift=0.08))


@pytest.fixture
def take(tmp_path):
    sounds.write(tmp_path / "audio.wav", sounds.phrase([60]))
    (tmp_path / "live.mid").touch()
    (tmp_path / "settings.toml").write_text('format = 2\nbpm = 75.0\nmetre = "5/4"')
    return tmp_path


def test_auto_says_what_it_found_and_notes_keep_their_seconds(waltz, tmp_path):
    plain, found = tmp_path / "plain.mid", tmp_path / "found.mid"
    assert "BPM" not in pitchwire("convert", waltz, "-o", plain).out
    result = pitchwire("convert", waltz, "-o", found, "--bpm", "Auto")
    assert re.search(
        r"10[34]\.\d BPM in 3/4, with a downbeat at 1\.[23]\d s; it drifts", result.out
    )
    starts_s = [[note.start for note in notes_in(each)] for each in (plain, found)]
    assert starts_s[1] == pytest.approx(starts_s[0], abs=0.001)
    assert [each.key for each in metas(found, "key_signature")] == ["G"]
    assert not metas(found, "program_change")


def test_a_score_finds_its_own_beats_and_the_midi_agrees(waltz, tmp_path):
    flags = "--format", "musicxml,midi", "--quantize", "1/8", "--preset", "violin"
    assert pitchwire("convert", waltz, "--out-dir", tmp_path, *flags).status == 0
    [part] = music21.converter.parse(tmp_path / "waltz.musicxml", forceSource=True).parts
    notes = part.stripTies().flatten().notes
    assert [(each.offset, each.quarterLength, each.pitch.midi) for each in notes] == written(GRACE)
    assert part.partName == "Violin"
    assert list(beats_of(tmp_path / "waltz.mid")) == [2 + start for start, _, _ in written(GRACE)]


def test_a_downbeat_puts_a_late_start_on_the_song_s_bars(tmp_path):
    sound = recorded(tmp_path / "a.wav", played("C4 D4 E4 F4:.5 G4", 96, start_s=1.65))
    flags = "--bpm", 96, "--metre", "5/4", "--downbeat", "1,65", "--quantize", "1/8"
    pitchwire("convert", sound, *flags, "--swing", "60%", "--set", "program=5")
    midi = sound.with_suffix(".mid")
    assert list(beats_of(midi)) == [5, 6, 7, 8, 8.6]
    assert notes_in(midi)[0].start == pytest.approx(1.65, abs=0.001)
    assert [(each.numerator, each.denominator) for each in metas(midi, "time_signature")] == [
        (5, 4)
    ]
    assert [each.program for each in metas(midi, "program_change")] == [4]


def test_six_eight_is_also_told_in_the_pulse_that_was_tapped(tmp_path):
    result = pitchwire("convert", recorded(tmp_path / "a.wav", played(ROW, 150)), "--bpm", "auto")
    [bpms] = re.findall(r"([\d.]+) BPM \(([\d.]+) dotted quarters\) in 6/8", result.out)
    assert list(map(float, bpms)) == pytest.approx([150, 100], rel=0.01)


def test_no_clear_pulse_is_said(tmp_path):
    sound = sounds.write(tmp_path / "a.wav", sounds.phrase([60, 62]))
    result = pitchwire("convert", sound, "--bpm", "auto")
    assert result.status == 0
    assert "no clear pulse" in result.err


@pytest.mark.parametrize(
    ("flags", "bpm", "count"), [([], 75, 5), (["--bpm", 60], 60, 5), (["--metre", "3/4"], 75, 3)]
)
def test_a_take_keeps_what_no_flag_changes_of_its_grid(take, flags, bpm, count):
    assert pitchwire("convert", take, "-o", take / "x.mid", *flags).status == 0
    assert [each.tempo for each in metas(take / "x.mid", "set_tempo")] == [60_000_000 // bpm]
    assert metas(take / "x.mid", "time_signature")[0].numerator == count


@pytest.mark.parametrize(("flags", "status"), [([], 1), (["--bpm", 90], 0), (["-p", "voice"], 0)])
def test_a_take_whose_grid_is_damaged_can_still_be_converted(take, flags, status):
    settings = take / "settings.toml"
    settings.write_text(settings.read_text().replace("bpm = 75.0", "bpm = -1"))
    assert pitchwire("convert", take, "-o", take / "x.mid", *flags).status == status


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--bpm", "0"], "20 to 999"),
        (["--bpm", "fast"], '"auto"'),
        (["--metre", "4/5"], "as in 3/4"),
        (["--metre", "waltz"], "as in 3/4"),
        (["--downbeat", "-1"], "seconds from 0"),
        (["--downbeat", "nan"], "seconds from 0"),
        (["--downbeat", "soon"], "seconds"),
        (["--downbeat", "60"], "from 0 to 0.50"),
        (["--quantize", "8", "--strength", "101"], "0 to 100"),
        (["--quantize", "8", "--swing", "0.6"], "50 (straight) to 75"),
        (["--swing", "60"], "--quantize"),
    ],
)
def test_a_bad_value_is_told_what_is_allowed(tmp_path, flags, words):
    sound = sounds.write(tmp_path / "a.wav", sounds.phrase([60]))
    result = pitchwire("convert", sound, *flags)
    assert result.status
    assert words in " ".join(result.err.split())
    assert list(tmp_path.iterdir()) == [sound]
