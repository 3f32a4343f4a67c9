"""The paths for ALSA, macOS and Windows, against a stand-in for RtMidi's binding."""

import importlib
import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from pitchwire.bridge.cli.run_devices import chosen_midi
from pitchwire.bridge.devices import port_connection
from pitchwire.bridge.devices.midi_client_name import free_client_name
from pitchwire.bridge.devices.midi_ports import MidiApi, MidiTarget, open_output, output_names
from pitchwire.bridge.devices.rtmidi_client import BINDING
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.ipc.protocol import PortOpened
from pitchwire.bridge.live.midi_out.loopback import PROBE
from pitchwire.bridge.live.midi_out.output import MidiOutput
from pitchwire.bridge.live.midi_out.pipe import Packet
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.live.state import Devices
from pitchwire.bridge.presets import PresetLibrary
from tests.support.jack_rig import JackRig

rtmidi = importlib.import_module(BINDING)
COREMIDI, ALSA, WINMM = 1, 2, 4  # RtMidi's own numbers for them.
WINDOWS_NAMES = ["Microsoft GS Wavetable Synth 0", "loopMIDI Port 1"]


class FakeOut:
    """Like RtMidi, it tells its errors to a callback, and none after one in which that raised."""

    names = ()  # None for a port that goes while they are being listed.
    is_held = False  # By another program.

    def __init__(self, _api=None, _name=None):
        self.opened, self.sent, self.is_full = None, [], False
        self._is_in_callback = False
        FakeOut.last = self

    def set_error_callback(self, callback):
        self._on_error = callback

    def ignore_types(self, **_):
        pass

    def _on_error(self, _kind, text, _data):
        raise rtmidi.RtMidiError(text)

    def _fail(self, text):
        if not self._is_in_callback:
            self._is_in_callback = True
            self._on_error(0, text, None)
            self._is_in_callback = False

    def get_port_count(self):
        return len(self.names)

    def get_port_name(self, number, encoding="latin1" if BINDING == "rtmidi" else "utf-8"):
        if self.names[number] is None:
            return self._fail("the 'portNumber' argument is invalid.")
        return self.names[number].encode().decode(encoding)

    def open_port(self, number, _name):
        if self.opened is not None:
            raise rtmidi.RtMidiError("already opened")
        self.open_virtual_port(number)

    def open_virtual_port(self, name):
        if self.is_held:
            self._fail("error creating port.")
        else:
            self.opened = name

    def close_port(self):
        self.opened = None

    def send_message(self, message):
        if self.is_full:
            self._fail("error sending MIDI message to port.")
        else:
            self.sent.append(message)

    def delete(self):
        pass


def opened(target):
    with open_output(target):
        return FakeOut.last.opened


def have_only(api, monkeypatch, names=WINDOWS_NAMES):
    monkeypatch.setattr(FakeOut, "names", names)
    changes = {"MidiOut": FakeOut, "MidiIn": FakeOut}
    changes |= dict.fromkeys(["get_compiled_api", "get_compiled_apis"], lambda: [api])
    monkeypatch.setitem(sys.modules, BINDING, SimpleNamespace(**vars(rtmidi) | changes))


def test_windows_explains_loopmidi_and_then_sends_to_it(monkeypatch):
    have_only(WINMM, monkeypatch, WINDOWS_NAMES[:1])
    with pytest.raises(UserError, match="Install loopMIDI"):
        opened(MidiTarget())
    FakeOut.names = [*WINDOWS_NAMES, "loopMIDI Port 1 2"]
    assert opened(MidiTarget()) == 1
    FakeOut.names += ["Pitchwire 3"]
    assert opened(MidiTarget()) == 3


def test_the_port_on_macos_carries_the_program_s_name(monkeypatch):
    have_only(COREMIDI, monkeypatch)
    assert opened(MidiTarget()) == "pitchwire out"


@pytest.mark.parametrize("driver", ["IAC Driver", "IAC-Treiber", "Gestionnaire IAC"])
def test_macos_takes_an_iac_bus_that_is_named_for_it(driver, monkeypatch):
    have_only(COREMIDI, monkeypatch, ["pitchwire in", f"{driver} Bus 1"])
    assert opened(MidiTarget()) == "pitchwire out"
    FakeOut.names += [f"{driver} Pitchwire"]
    assert opened(MidiTarget()) == 2


def test_every_failure_is_told_and_not_only_a_client_s_first(monkeypatch):
    have_only(ALSA, monkeypatch, ["Synth"])
    monkeypatch.setattr(port_connection, "_LISTING_S", -1)
    with open_output(MidiTarget(port="Synth")) as port:
        output, client = port_connection.PortConnection(port, None), FakeOut.last
        client.is_full = client.is_held = True
        for _ in range(3):
            assert not port.client.send(PROBE)
            assert (output.check(is_refusing=True), output.is_gone) == (False, True)
        client.is_full = client.is_held = False
        assert output.check()
        assert port.client.send(PROBE)
    monkeypatch.setattr(FakeOut, "is_held", True)
    with pytest.raises(UserError, match="did not make the MIDI port"):
        opened(MidiTarget())


def test_a_system_of_another_platform_is_refused(monkeypatch):
    have_only(COREMIDI, monkeypatch)
    with pytest.raises(UserError, match="takes: auto, coremidi"):
        opened(MidiTarget(MidiApi.ALSA))


def test_names_keep_their_script_and_listing_outlasts_an_unplugging(monkeypatch):
    have_only(WINMM, monkeypatch, ["Gerät 신스 0", None])
    assert output_names() == {MidiApi.WINMM: ["Gerät 신스 0"]}


@pytest.mark.parametrize(
    ("api", "before", "after"),
    [
        (WINMM, "loopMIDI Port 0", "loopMIDI Port 1"),
        (COREMIDI, "IAC Driver Bus 1", "IAC Driver Bus 1"),
        (ALSA, "Synth (7):in (7:0) 128:0", "Synth (41):in (41:0) 129:0"),
    ],
)
def test_a_port_that_comes_back_is_found_under_its_new_numbers(api, before, after, monkeypatch):
    have_only(api, monkeypatch, [before])
    monkeypatch.setattr(port_connection, "_LISTING_S", -1)
    with open_output(MidiTarget(port=before)) as port:
        output = port_connection.PortConnection(port, None)
        FakeOut.names = ["Another 0", "IAC Driver Bus 2"]
        assert (output.check(), output.is_gone) == (False, True)
        FakeOut.names = ["Another 0", after]
        assert (output.check(), output.is_gone) == (True, False)
        assert (output.port.name, FakeOut.last.opened) == (after, 1)
        assert not output.check()
        assert output.check(is_refusing=True)


@pytest.mark.parametrize(
    ("api", "names", "free"),
    [
        (COREMIDI, ["pitchwire out", "pitchwire-2 out"], "pitchwire-3"),
        (ALSA, ["pitchwire:out 128:0"], "pitchwire-2"),
        (WINMM, ["pitchwire out 0"], "pitchwire"),
    ],
)
def test_another_player_s_name_is_passed_over(api, names, free, monkeypatch):
    have_only(api, monkeypatch, names)
    assert free_client_name(MidiApi.AUTO, None) == free


def test_a_full_queue_drops_notes_and_then_sends_the_endings_and_resets(monkeypatch):
    have_only(COREMIDI, monkeypatch)
    on, off, volume = bytes([0x90, 60, 99]), bytes([0x80, 60, 0]), bytes([0xB0, 7, 127])
    with open_output(MidiTarget()) as port:
        output, client = MidiOutput(port.client.send), FakeOut.last
        output.forward(Packet(1, 1, 0, 0, [on]), 0)
        client.is_full = True
        output.forward(Packet(1, 2, 0, 0, [off, volume]), 0)
        assert not output.check_port(False, 0)
        client.is_full = False
        output.forward(Packet(1, 3, 0, 0, [bytes([0x90, 62, 99])]), 0)
        assert output.take_pending() == (off, volume)
        assert output.check_port(False, 0)
        output.send_due(1)
    assert client.sent[:4] == [on, PROBE, off, volume]


def remembered_after_a_run(flags, last):
    target, devices = chosen_midi(flags, last)
    session = Session(PresetLibrary().find("default"), PresetLibrary(), devices)
    with open_output(target) as port:
        session.port_opened(PortOpened(port.name, port.api.value))
    return session.state.devices


@pytest.mark.parametrize(
    ("typed", "later", "found"),
    [
        ("Port 1 2", ["loopMIDI Port 1 0", "loopMIDI Port 1"], "loopMIDI Port 1 0"),
        ("loopMIDI Port 1", ["loopMIDI Port 0", "loopMIDI Port 1 1"], "loopMIDI Port 0"),
        ("loopMIDI Port 1", ["Synth 0", "loopMIDI Port 1 1"], None),
        ("Synth", ["Synth 01 0", "Big Synth 1"], None),
        ("loopMIDI Port 1", ["Synth 0", "loopMIDI Port 2", "loopMIDI Port 3"], None),
    ],
)
def test_windows_never_takes_another_device_for_a_renumbered_one(typed, later, found, monkeypatch):
    """loopMIDI calls its second port "loopMIDI Port 1", and Windows then adds each one's place."""
    have_only(WINMM, monkeypatch, ["Synth 0", "loopMIDI Port 1", "loopMIDI Port 1 2"])
    monkeypatch.setattr(port_connection, "_LISTING_S", -1)
    last = remembered_after_a_run(Devices(midi_out=typed), Devices())
    with open_output(MidiTarget(port=typed)) as port:
        output = port_connection.PortConnection(port, None)
        FakeOut.names = later
        output.check()
        assert (None if output.is_gone else output.port.name) == found
    if found:
        assert remembered_after_a_run(Devices(), last).midi_out == found
    else:
        with pytest.raises(UserError, match=r"is not there|more than one"):
            remembered_after_a_run(Devices(), last)


@pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")
def test_the_real_binding_lists_connects_sends_and_receives():
    """Through RtMidi's own JACK back end, the only one that needs no driver."""
    script = """
import time
from pitchwire.bridge.devices import rtmidi_client as r

r._CODES[r.MidiApi.JACK] = 3
out, into = (r.RtMidiClient(r.MidiApi.JACK, name, name == "a") for name in "ab")
into.open_virtual("in")
out.connect(next(name for name in out.port_names() if name.startswith("b:")), "out")
while not (received := into.receive()):
    assert out.send(bytes([0x90, 60, 99]))
    time.sleep(0.05)
for message in ("fa", "f8", "f21000", "f07f7f0606f7"):
    assert out.send(bytes.fromhex(message))
sent_s, arrivals = time.perf_counter(), []
while len(arrivals) < 4:
    into.receive()
    arrivals += into.receive_system()
    time.sleep(0.01)
assert all(sent_s - 1 < time_s <= time.perf_counter() for time_s, *_ in arrivals)
print("-".join(message.hex() for _, message, *_ in arrivals))
for _ in range(3):
    try:
        out._call(out._client.get_port_name, 99)
    except ConnectionError:
        print("refused")
print(received[0].hex())
out.close()
into.close()
"""
    with JackRig() as rig:
        # The copy of JACK in a wheel may be too old for the server.
        environment = os.environ | rig.environment | {"LD_PRELOAD": "libjack.so.0"}
        said = subprocess.check_output([sys.executable, "-c", script], env=environment, timeout=60)
    assert said.split()[-5:] == [b"fa-f8-f21000-f07f7f0606f7", *[b"refused"] * 3, b"903c63"]
