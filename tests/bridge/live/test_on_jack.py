"""The real command on a real JACK server: audio in at one port, and MIDI out at another."""

import os
import signal
import subprocess

import mido
import numpy as np
import psutil
import pytest

from tests.support import sounds
from tests.support.live_run import (
    AUDIO_PROCESS,
    MIDI_PROCESS,
    PITCHWIRE,
    LiveRun,
    has_loaded,
    is_gone,
    notes_held,
    notes_on,
    wait_for,
)

MELODY = [57, 60, 64, 64, 69]


def hold_a_note(rig, note=60):
    rig.play(np.concatenate([sounds.silence(0.1), sounds.tone(note, 10)]))
    wait_for(lambda: notes_held(rig.messages))


def test_a_melody_reaches_the_port_as_convert_hears_it(rig, run, tmp_path):
    audio = sounds.phrase(MELODY, rest_s=0.15)
    run.osc.send("/sync")
    rig.play(audio)
    rig.wait_until_played()
    wait_for(lambda: len(notes_on(rig.messages)) >= len(MELODY) and not notes_held(rig.messages))
    assert notes_on(rig.messages) == MELODY

    def notes_over_osc():
        return [note for note, velocity in run.osc.received("/state/note") if velocity]

    wait_for(lambda: len(notes_over_osc()) >= len(MELODY))
    assert notes_over_osc() == MELODY

    file = sounds.write(tmp_path / "melody.wav", audio)
    subprocess.run([*PITCHWIRE, "convert", file, "--timing", "live"], check=True)
    converted = [message.bytes() for message in mido.MidiFile(tmp_path / "melody.mid")]
    assert notes_on(converted) == MELODY


def test_only_the_audio_process_loads_numba_and_the_midi_process_has_no_numpy(run):
    assert has_loaded(run.child(AUDIO_PROCESS), "llvmlite")
    assert not has_loaded(psutil.Process(run.process.pid), "llvmlite")
    assert not has_loaded(run.child(MIDI_PROCESS), "numpy")


def test_osc_changes_the_preset_and_panics(rig, run, home):
    (home / "config/presets").mkdir(parents=True, exist_ok=True)
    (home / "config/presets/up.toml").write_text("format = 1\ntranspose = 12\n")
    run.osc.send("/preset", "UP")
    wait_for(lambda: ["up"] in run.osc.received("/state/preset"))
    hold_a_note(rig, 60)
    assert notes_on(rig.messages) == [72]
    run.osc.send("/panic")
    wait_for(lambda: bytes([0xB0, 123, 0]) in rig.messages)
    assert any(message[:2] == bytes([0x80, 72]) for message in rig.messages)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_signal_releases_the_note_and_ends_every_process(rig, run, number):
    hold_a_note(rig)
    children = run.children()
    os.killpg(run.process.pid, number)
    assert run.wait_for_exit() == 0
    assert not notes_held(rig.messages)
    assert "Traceback" not in run.output
    wait_for(lambda: all(map(is_gone, children)))


def test_a_file_plays_to_an_existing_port_and_then_exits(rig, tmp_path):
    file = sounds.write(tmp_path / "two.flac", sounds.phrase([62, 69], 44_100), 44_100)
    flags = ["--input", file, "--midi-api", "jack", "--midi-out", "RECORDER"]
    with LiveRun(*flags, environment=rig.environment) as run:
        assert run.wait_for_exit() == 0
        assert rig.midi_in in run.output
    assert notes_on(rig.messages) == [62, 69]
    assert not notes_held(rig.messages)


def test_wrong_names_are_both_reported(rig):
    flags = ["--input", "sistem", "--midi-api", "jack", "--midi-out", "moog"]
    with LiveRun(*flags, environment=rig.environment) as run:
        assert run.wait_for_exit() == 1
        assert 'Did you mean "system"?' in run.output
        assert 'No MIDI port matches "moog"' in run.output


def test_devices_lists_the_input_and_the_port(rig):
    environment = {**os.environ, **rig.environment}
    result = subprocess.run(
        [*PITCHWIRE, "devices"], env=environment, capture_output=True, text=True
    )
    assert "system  (JACK Audio Connection Kit, 2 channels, 48,000 Hz" in result.stdout
    assert f"{rig.midi_in}  (jack)" in result.stdout
    assert result.stderr == ""
