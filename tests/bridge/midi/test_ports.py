"""The paths for ALSA, macOS and Windows, against a stand-in for python-rtmidi."""

import sys
from types import SimpleNamespace

import pytest
import rtmidi

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.midi import tie
from pitchwire.bridge.midi.client_name import free_client_name
from pitchwire.bridge.midi.echo import PROBE
from pitchwire.bridge.midi.outlet import Outlet
from pitchwire.bridge.midi.ports import MidiApi, MidiTarget, open_output, output_names

WINDOWS_NAMES = ["Microsoft GS Wavetable Synth 0", "loopMIDI Port 1"]


class FakeOut:
    names = ()  # None for a port that goes while they are being listed.

    def __init__(self, _api=None, _name=None):
        self.opened, self.sent, self.is_full = None, [], False

    def get_port_count(self):
        return len(self.names)

    def get_port_name(self, number, encoding="auto"):
        if self.names[number] is None:
            raise rtmidi.InvalidPortError("the 'portNumber' argument is invalid.")
        return self.names[number].encode().decode("latin1" if encoding == "auto" else encoding)

    def open_port(self, number, _name):
        if self.opened is not None:
            raise rtmidi.InvalidUseError("already opened")
        self.opened = number

    def open_virtual_port(self, name):
        self.opened = name

    def close_port(self):
        self.opened = None

    def send_message(self, message):
        if self.is_full:
            raise rtmidi.SystemError("error sending MIDI message to port.")
        self.sent.append(message)

    def delete(self):
        pass


def opened(target):
    with open_output(target) as port:
        return port.client.opened


def have_only(api, monkeypatch, names=WINDOWS_NAMES):
    monkeypatch.setattr(FakeOut, "names", names)
    changes = {"MidiOut": FakeOut, "MidiIn": FakeOut, "get_compiled_api": lambda: [api]}
    monkeypatch.setitem(sys.modules, "rtmidi", SimpleNamespace(**vars(rtmidi) | changes))


def test_windows_explains_loopmidi_and_then_sends_to_it(monkeypatch):
    have_only(rtmidi.API_WINDOWS_MM, monkeypatch)
    with pytest.raises(UserError, match="--midi-out loopMIDI"):
        opened(MidiTarget())
    assert opened(MidiTarget(port="loopmidi")) == 1


def test_the_port_on_macos_carries_the_program_s_name(monkeypatch):
    have_only(rtmidi.API_MACOSX_CORE, monkeypatch)
    assert opened(MidiTarget()) == "pitchwire out"


def test_a_system_of_another_platform_is_refused(monkeypatch):
    have_only(rtmidi.API_MACOSX_CORE, monkeypatch)
    with pytest.raises(UserError, match="takes: auto, coremidi"):
        opened(MidiTarget(MidiApi.ALSA))


def test_names_keep_their_script_and_listing_outlasts_an_unplugging(monkeypatch):
    have_only(rtmidi.API_WINDOWS_MM, monkeypatch, ["Gerät 신스 0", None])
    assert output_names() == {MidiApi.WINMM: ["Gerät 신스 0"]}


@pytest.mark.parametrize(
    ("api", "before", "after"),
    [
        (rtmidi.API_WINDOWS_MM, "loopMIDI Port 0", "loopMIDI Port 1"),
        (rtmidi.API_MACOSX_CORE, "IAC Driver Bus 1", "IAC Driver Bus 1"),
        (rtmidi.API_LINUX_ALSA, "Synth (7):in (7:0) 128:0", "Synth (41):in (41:0) 129:0"),
    ],
)
def test_a_port_that_comes_back_is_found_under_its_new_numbers(api, before, after, monkeypatch):
    have_only(api, monkeypatch, [before])
    monkeypatch.setattr(tie, "_LISTING_S", -1)
    with open_output(MidiTarget(port=before)) as port:
        output = tie.Tie(port, None)
        FakeOut.names = ["Another 0", "IAC Driver Bus 2"]
        assert (output.look(), output.is_gone) == (False, True)
        FakeOut.names = ["Another 0", after]
        assert (output.look(), output.is_gone) == (True, False)
        assert (output.port.name, port.client.opened) == (after, 1)
        assert not output.look()
        assert output.look(is_refusing=True)


@pytest.mark.parametrize(
    ("api", "names", "free"),
    [
        (rtmidi.API_MACOSX_CORE, ["pitchwire out", "pitchwire-2 out"], "pitchwire-3"),
        (rtmidi.API_LINUX_ALSA, ["pitchwire:out 128:0"], "pitchwire-2"),
        (rtmidi.API_WINDOWS_MM, ["pitchwire out 0"], "pitchwire"),
    ],
)
def test_another_player_s_name_is_passed_over(api, names, free, monkeypatch):
    have_only(api, monkeypatch, names)
    assert free_client_name(MidiApi.AUTO, None) == free


def test_a_full_queue_drops_notes_and_then_ends_the_one_that_got_through():
    client, on, off = FakeOut(), bytes([0x90, 60, 99]), bytes([0x80, 60, 0])
    outlet = Outlet(client, lambda: False)
    outlet.send(on)
    client.is_full = True
    outlet.send(off)
    assert not outlet.look(PROBE)
    client.is_full = False
    outlet.send(bytes([0x90, 62, 99]))
    assert outlet.look(PROBE)
    assert client.sent == [on, PROBE, off]
