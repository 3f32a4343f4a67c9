"""A computer that lacks something: what still works, and what is said about the rest."""

import os
import subprocess
import sys

import mido
import pytest

from pitchwire.bridge.devices.rtmidi_client import BINDING
from pitchwire.bridge.live.audio_in.demo_phrase import PHRASE
from tests.support.live_run import NO_JACK, PITCHWIRE, LiveRun, notes_held, notes_on

NO_PORTAUDIO = {"sounddevice": "raise OSError('PortAudio library not found')"}
NO_LIBJACK = {"jack": "raise OSError('JACK library not found')"}
NO_DEVICES = {
    "sounddevice": "query_hostapis = query_devices = list\nclass default: device = -1, -1"
}
NO_RTMIDI = {BINDING: "raise ImportError('libasound.so.2: cannot open shared object file')"}


def environment_with(modules, folder):
    for name, source in modules.items():
        (folder / f"{name}.py").write_text(source)
    return {**os.environ, **NO_JACK, "PYTHONPATH": str(folder)}


@pytest.mark.parametrize(
    ("modules", "flags", "phrases"),
    [
        (NO_PORTAUDIO, ["--midi-api", "jack"], ["install libportaudio2", "start a JACK server"]),
        (NO_LIBJACK, ["--midi-api", "jack"], ["install JACK"]),
        (NO_DEVICES | NO_RTMIDI, [], ["no audio input device", "the library that sends MIDI"]),
        ({}, ["--input", "gone.wav", "--no-midi"], ['Cannot read "gone.wav"']),
        ({}, ["--osc-send", "9000"], ["HOST:PORT"]),
        ({}, ["--no-midi", "--midi-out", "x"], ["only one"]),
    ],
)
def test_run_says_what_is_wrong(modules, flags, phrases, tmp_path):
    with LiveRun(*flags, environment=environment_with(modules, tmp_path)) as run:
        assert run.wait_for_exit() == 1
        assert "Traceback" not in run.output
        for phrase in phrases:
            assert phrase in run.output


def test_the_demo_needs_neither_portaudio_nor_midi(tmp_path, home):
    state = home / "config/state.toml"
    state.parent.mkdir()
    state.write_text("A run would set this aside.")
    result = subprocess.run(
        [*PITCHWIRE, "demo", "--takes", tmp_path / "takes"],
        env=environment_with(NO_PORTAUDIO | NO_RTMIDI, tmp_path),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    assert state.read_text() == "A run would set this aside."
    assert "without a MIDI port" in result.stdout
    (saved,) = (tmp_path / "takes").glob("*/live.mid")
    assert str(saved.parent) in result.stdout
    messages = [message.bytes() for message in mido.MidiFile(saved)]
    assert notes_on(messages) == [step.note for step in PHRASE]
    assert not notes_held(messages)


def test_help_loads_nothing_heavy():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", *PITCHWIRE[1:], "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "sounddevice", "jack", BINDING}
