"""Footswitches, loops, remembered devices and changes of device, on a real JACK server."""

import asyncio
import signal
import tomllib
from contextlib import asynccontextmanager
from itertools import groupby

import pytest

from pitchwire.bridge.devices.midi_ports import MidiApi, MidiTarget
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.audio_in.sources import RecordingSource
from pitchwire.bridge.live.host import host
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from tests.support import sounds
from tests.support.jack_rig import MIDI_IN, MIDI_OUT
from tests.support.live_run import PATIENCE_S, LiveRun, notes_held, notes_on, wait_for

BEND_RANGE = bytes([0xB0, 6, 2])


def pedal_moves(rig):
    """A repeat is no move."""
    values = (message[2] for message in rig.messages if message[:2] == bytes([0xB0, 64]))
    return [value for value, _ in groupby(values)]


def test_a_footswitch_controls_a_note_while_the_output_is_looped_back(rig, run, home):
    (home / "config/presets").mkdir(parents=True, exist_ok=True)
    (home / "config/presets/a.toml").write_text("midi_mode = bend\nloudness_cc = 80")
    (home / "config/presets/b.toml").write_text("extends = a\nvelocity_min = 30")
    rig.connect(rig.footswitch, MIDI_IN)
    rig.connect(MIDI_OUT, MIDI_IN)
    rig.run_midi_out((0xC0, 32))
    wait_for(lambda: BEND_RANGE in rig.messages)
    rig.play(sounds.tone(60, 20))
    wait_for(lambda: notes_held(rig.messages))
    rig.run_midi_out((0xC0, 33))
    wait_for(lambda: rig.messages.count(BEND_RANGE) == 2)
    assert notes_held(rig.messages)

    for count, value in enumerate((127, 0, 127), 1):
        rig.run_midi_out((0xB0, 64, value))
        wait_for(lambda count=count: len(pedal_moves(rig)) >= count)
    rig.run_midi_out((0xB0, 108, 127))  # To MPE, in mid-note.
    wait_for(lambda: {channel for channel, _ in notes_held(rig.messages)} - {0})
    rig.run_midi_out((0xB0, 87, 127), (0xB0, 82, 127))  # Bypass, and panic.
    wait_for(lambda: bytes([0xBF, 123, 0]) in rig.messages and not notes_held(rig.messages))
    run.process.terminate()
    assert run.wait_for_exit() == 0
    moves = pedal_moves(rig)
    assert (moves[:3], moves[-1]) == ([127, 0, 127], 0)
    assert len(moves) < 12  # A change of mode, a panic or a stall adds a few, and feedback many.
    assert run.output.count("Sending MIDI") == 1
    state = tomllib.loads((home / "config/state.toml").read_text())
    assert (state["preset"], state["edits"]) == ("b", {"midi_mode": "mpe"})
    assert state["devices"] == {"input": "system", "midi_api": "jack"}


def test_remembered_devices_that_are_gone_fall_back_and_stay_remembered(rig, home):
    path = home / "config/state.toml"
    path.parent.mkdir()
    devices = 'input = "Scarlett"\nmidi_api = "jack"\nmidi_out = "Moog"\nmidi_in = "FCB"'
    path.write_text(f'format = 1\npreset = "voice"\n[edits]\n[devices]\n{devices}')
    with LiveRun("--set", "transpose=2", environment=rig.environment) as run:
        run.wait_until_listening()
        wait_for(lambda: "transpose = 2" in path.read_text())
        assert run.output.count("Falling back") == 3
        rig.connect(rig.footswitch, MIDI_IN)
        assert rig.has_port(MIDI_OUT)
    assert devices in path.read_text()


def test_midi_in_listens_to_an_existing_port(rig):
    flags = ["--input", "system", "--midi-api", "jack", "--midi-in", "footsw"]
    with LiveRun(*flags, environment=rig.environment) as run:
        run.wait_until_listening()
        run.osc.send("/sync")
        rig.run_midi_out((0xC0, 1))
        wait_for(lambda: ["voice"] in run.osc.received("/state/preset"))


def test_the_input_and_the_output_change_in_play(rig, tmp_path, monkeypatch):
    for name, value in rig.environment.items():
        monkeypatch.setenv(name, value)
    session, origins = Session(PresetLibrary().find("default"), PresetLibrary()), []
    session.changes.subscribe(lambda change: change.origin and origins.append(change.origin))

    async def until(condition):
        await asyncio.to_thread(wait_for, condition, PATIENCE_S)

    async def choose():
        await until(lambda: session.state.input)
        session.choose_output("Moog", "unplugged")
        session.choose_output("recorder", "panel")
        await until(lambda: session.state.devices.midi_out)
        session.choose_input("Scarlett", "unplugged")
        await until(lambda: "Scarlett" in "".join(said) and notes_held(rig.messages))
        found = await session.list_devices()
        assert "system" in found.inputs
        assert rig.midi_in in found.outputs
        with pytest.raises(UserError, match='Did you mean "system"'):
            session.choose_input("sistem")
        session.choose_input("system", "tablet")
        await until(lambda: session.state.devices.input and not notes_held(rig.messages))
        await asyncio.to_thread(rig.connect_audio)
        rig.play(sounds.tone(67, 10))
        await until(lambda: 67 in notes_on(rig.messages))

    @asynccontextmanager
    async def chooser():
        task = asyncio.create_task(choose())
        task.add_done_callback(lambda _: signal.raise_signal(signal.SIGTERM))
        yield
        task.result()

    said = []
    session.changes.subscribe(lambda change: said.append(change.after.status.text))
    file = sounds.write(tmp_path / "drone.wav", sounds.tone(60, 120, 8000), 8000)
    host(session, RecordingSource(file), MidiTarget(MidiApi.JACK), [chooser()])
    assert origins == ["panel", "tablet"]
    assert not notes_held(rig.messages)
    assert session.state.latency_ms > 0
