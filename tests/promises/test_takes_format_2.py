"""Takes in format 2, which adds the song's grid. The files in format_2/ are never edited."""

import shutil
import tomllib
from pathlib import Path

import mido
import pytest
import soundfile

from tests.support import sounds
from tests.support.command import pitchwire
from tests.support.live_run import LiveRun

STORED = Path(__file__).with_name("format_2")


def assert_it_is_the_song(path):
    """In 3/4, a note on each beat, at 180 BPM and from the second bar at 150."""
    file, beat, found = mido.MidiFile(path), 0.0, []
    for message in file.tracks[0]:
        beat += message.time / file.ticks_per_beat
        found.append((round(beat, 1), message))
    tempos = [(at, round(mido.tempo2bpm(m.tempo))) for at, m in found if m.type == "set_tempo"]
    assert tempos == [(0, 180), (3, 150)]
    assert [(m.numerator, m.denominator) for _, m in found if m.type == "time_signature"] == [
        (3, 4)
    ]
    notes = [(at, m.note) for at, m in found if m.type == "note_on"]
    assert notes == list(enumerate([60, 64, 67, 62, 65, 69]))


def test_a_take_converts_again_on_its_own_grid(tmp_path):
    assert pitchwire("convert", STORED / "take", "-o", tmp_path / "again.mid").status == 0
    assert_it_is_the_song(tmp_path / "again.mid")


def test_an_unfinished_take_is_cut_to_its_bar_line(tmp_path):
    take = shutil.copytree(STORED / "unfinished", tmp_path / "takes/unfinished")
    silence = sounds.write(tmp_path / "silence.wav", sounds.silence(0.1))
    with LiveRun("--input", silence, "--no-midi", "--no-panel", "--takes", take.parent) as run:
        assert run.wait_for_exit() == 0
    assert tomllib.loads((take / "settings.toml").read_text("utf-8"))["first_bar"] == 5
    length_s = soundfile.info(STORED / "take/audio.wav").duration
    assert soundfile.info(take / "audio.wav").duration == pytest.approx(length_s, abs=0.005)
    assert_it_is_the_song(take / "corrected.mid")
