"""The paths for macOS and Windows, against a stand-in for python-rtmidi."""

import sys
from types import SimpleNamespace

import pytest
import rtmidi

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.midi.ports import MidiApi, MidiTarget, open_output


class FakeOut:
    def __init__(self, _api, _name):
        self.opened = None

    def get_ports(self):
        return ["Microsoft GS Wavetable Synth 0", "loopMIDI Port 1"]

    def open_port(self, number, _name):
        self.opened = number

    def open_virtual_port(self, name):
        self.opened = name

    def delete(self):
        pass


def opened(target):
    with open_output(target) as port:
        return port.client.opened


def have_only(api, monkeypatch):
    changes = {"MidiOut": FakeOut, "get_compiled_api": lambda: [api]}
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
