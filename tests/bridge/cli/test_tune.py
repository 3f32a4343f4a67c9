import os
import pty
import subprocess
from contextlib import suppress

import numpy as np
import pytest

from tests.support.command import AS_A_PROCESS, pitchwire
from tests.support.playing import sing
from tests.support.sounds import RATE_HZ, noise, phrase, silence, tone, write


def rows_of(*arguments):
    result = pitchwire("tune", *arguments)
    assert result.status == 0, result.err
    header, *rows = map(str.split, result.out.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_each_note_has_its_deviation(tmp_path):
    rows = rows_of(write(tmp_path / "a.wav", phrase([45.2, 68.7, 84], note_s=0.6)))
    assert [row["note"] for row in rows] == ["A2", "A4", "C6"]
    assert [float(row["cents"]) for row in rows] == pytest.approx([20, -30, 0], abs=1)
    assert {row["vibrato_hz"] for row in rows} == {"-"}


@pytest.mark.parametrize(("depth", "rate_hz", "seconds"), [(15, 4, 1), (50, 5.5, 20), (30, 7.5, 1)])
def test_a_vibrato_is_measured(tmp_path, depth, rate_hz, seconds):
    swing = depth / 100 * np.sin(2 * np.pi * rate_hz * np.arange(seconds * RATE_HZ) / RATE_HZ)
    sound = np.concatenate([silence(0.2), sing(64.1 + swing), silence(0.2)])
    row = max(rows_of(write(tmp_path / "a.wav", sound)), key=lambda row: float(row["length_s"]))
    assert float(row["cents"]) == pytest.approx(10, abs=1.5)
    assert float(row["vibrato_cents"]) == pytest.approx(depth, abs=2)
    assert float(row["vibrato_hz"]) == pytest.approx(rate_hz, abs=0.15)


def test_notes_are_as_played_at_the_given_reference(tmp_path):
    path = write(tmp_path / "a.wav", phrase([67.987, 68.987]))
    rows = rows_of(path, "--set", "a4_hz=415", "--set", "transpose=5", "--set", "scale=major")
    assert [row["note"] for row in rows] == ["A4", "A#4"]
    assert [float(row["cents"]) for row in rows] == pytest.approx([0, 0], abs=1)


def test_mistakes_are_named(tmp_path):
    path = write(tmp_path / "hiss.wav", noise(1))
    for arguments, words in [
        ([path], "No notes"),
        ([tmp_path / "gone.wav"], "Cannot read"),
        ([path, "--input", "usb"], "not both"),
    ]:
        result = pitchwire("tune", *arguments)
        assert (result.status, result.out) == (1, "")
        assert words in result.err


def test_the_live_tuner_draws_in_a_terminal(tmp_path):
    command = [*AS_A_PROCESS, "tune", "--input", write(tmp_path / "a.wav", tone(56.8, 2))]
    ours, theirs = pty.openpty()
    screen = b""
    with subprocess.Popen(command, stdout=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        with (
            os.fdopen(ours, "rb", 0) as terminal,
            suppress(OSError),
        ):  # Linux ends it with an error.
            while chunk := terminal.read(4096):
                screen += chunk
    assert process.returncode == 0
    assert all(words in screen for words in (b"A3", b"-20.0 cents", b"flat"))
