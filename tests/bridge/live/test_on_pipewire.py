"""The real command beside a real PipeWire, with and without `pw-jack`."""

import re
import shlex
import tempfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tests.support import pipewire_rig, sounds
from tests.support.live_run import MIDI_PROCESS, PITCHWIRE, LiveRun, notes_held, notes_on, wait_for

pytestmark = pytest.mark.skipif(not pipewire_rig.is_installed(), reason="PipeWire is missing.")

SIDES = {1: [57, 60, 64], 2: [71, 68, 66]}
FLAGS = ["--midi-api", "jack", "--input", "default"]


@pytest.fixture
def desktop():
    with tempfile.TemporaryDirectory() as folder, pipewire_rig.PipeWireRig(Path(folder)) as rig:
        yield rig


@pytest.fixture
def duet(tmp_path):
    """The rest at its start leaves time to connect both sides."""
    sides = [np.concatenate([sounds.silence(1), sounds.phrase(each)]) for each in SIDES.values()]
    soundfile.write(tmp_path / "duet.wav", np.stack(sides, axis=1), sounds.RATE_HZ)
    return tmp_path / "duet.wav"


@pytest.mark.parametrize("channel", SIDES)
def test_the_port_carries_the_notes_of_one_channel_alone(desktop, duet, channel):
    options = {"environment": desktop.environment, "launcher": ["pw-jack"]}
    with LiveRun(*FLAGS, "--input-channel", channel, **options) as run:
        run.wait_until_listening()
        desktop.connect("pitchwire:out", "recorder:in")
        desktop.play(duet)
        wait_for(lambda: len(notes_on(desktop.messages)) >= 3 and not notes_held(desktop.messages))
        run.process.terminate()
        assert run.wait_for_exit() == 0
    assert notes_on(desktop.messages) == SIDES[channel]


def test_a_new_sender_takes_over_the_connection_and_ends_the_note(desktop, tmp_path):
    drone = sounds.write(tmp_path / "drone.wav", sounds.tone(60, 60, 8000), 8000)
    flags = ["--midi-api", "jack", "--midi-out", "recorder", "--input", drone]
    with LiveRun(*flags, environment=desktop.environment, launcher=["pw-jack"]) as run:
        run.wait_until_listening()
        wait_for(lambda: notes_held(desktop.messages))
        run.child(MIDI_PROCESS).suspend()
        wait_for(lambda: not notes_held(desktop.messages))
        assert "pitchwire:out" in desktop.ports


def test_without_pw_jack_it_says_what_to_type(desktop):
    with LiveRun(*FLAGS, environment=desktop.environment) as run:
        assert run.wait_for_exit() == 1
        command = shlex.split(re.search(r'type "(.+)"', run.output)[1])
        assert command == ["pw-jack", *run.process.args]
        assert command[1:4] == PITCHWIRE
        assert "start a JACK server" not in run.output
