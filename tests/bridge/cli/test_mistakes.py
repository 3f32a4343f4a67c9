"""Mistakes around a command, rather than in one: each ends in a plain line."""

import subprocess
from pathlib import Path

import pytest

from pitchwire.bridge.cli import app
from tests.support import sounds
from tests.support.command import AS_A_PROCESS, pitchwire
from tests.support.live_run import NO_JACK


def in_a_shell(script, cwd):
    """The script calls the command as "$@"."""
    command = ["sh", "-c", script, "sh", *AS_A_PROCESS]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("command", ["convert", "pitch"])
def test_an_empty_name_is_not_the_current_folder(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recording = sounds.write(tmp_path / "solo.wav", sounds.tone(60, 0.2))
    result = pitchwire(command, "")
    assert result.status == 2
    assert "empty" in result.err
    assert list(tmp_path.iterdir()) == [recording]


@pytest.mark.parametrize("command", ["convert", "pitch", "partials", "tune", "calibrate"])
def test_a_file_that_is_not_audio_is_named(command, tmp_path):
    lyrics = tmp_path / "lyrics.txt"
    lyrics.write_text("la la la")
    result = pitchwire(command, lyrics)
    assert result.status == 1
    assert f'"{lyrics}" is not an audio file' in result.err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no /dev/full.")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("words", ["presets", "--version"])
def test_output_to_a_full_disk(tmp_path, monkeypatch, unbuffered, words):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    result = in_a_shell(f'"$@" {words} >/dev/full', tmp_path)
    assert result.returncode == 1
    assert result.stderr == "Error: The system refused: no space left on device.\n"


def test_closed_output_stops_no_work(tmp_path, monkeypatch):
    for name, value in NO_JACK.items():
        monkeypatch.setenv(name, value)
    sounds.write(tmp_path / "solo.wav", sounds.tone(60, 0.3))
    flags = "--input solo.wav --no-midi --no-panel --osc-port 0 --record --takes ."
    result = in_a_shell(f'"$@" run {flags} >&-', tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert list(tmp_path.glob("*/live.mid"))


def test_a_deleted_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tmp_path.rmdir()
    result = pitchwire("touchosc")
    assert result.status == 1
    assert "current folder has been deleted" in result.err


def test_ctrl_c_while_the_commands_load(monkeypatch):
    def interrupted(_commands):
        raise KeyboardInterrupt

    monkeypatch.setattr(app, "build_app", interrupted)
    assert pitchwire("presets") == (130, "", "")
