"""MIDI ports on ALSA, CoreMIDI and Windows, through the RtMidi library.

Its binding is python-rtmidi, or supriya-midi on the Pythons for which that has no wheels. They are
called directly: mido cannot name the client of a port that is not virtual, and would parse every
message again on its way out.
"""

import importlib
import math
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..errors import UserError
from .midi_systems import FIRST_SYSTEM_STATUS, Arrival, MidiApi, SystemDownError

_IS_SUPRIYA = sys.version_info >= (3, 13)  # As in pyproject.toml.
BINDING, _PACKAGE = ("supriya_midi", "supriya-midi") if _IS_SUPRIYA else ("rtmidi", "python-rtmidi")
_CODES = {MidiApi.ALSA: 2, MidiApi.COREMIDI: 1, MidiApi.WINMM: 4}  # RtMidi::Api.
_DRIFT = 0.001  # More than the MIDI system's clock can lose on the computer's.
_KEPT_ARRIVALS = 2048
_REMEDIES = {
    MidiApi.ALSA: 'load the ALSA sequencer ("sudo modprobe snd-seq")',
    MidiApi.COREMIDI: "rescan MIDI in Audio MIDI Setup",
    MidiApi.WINMM: "reinstall the MIDI driver",
}


def native_systems() -> dict[MidiApi, Any]:
    """Those of this computer, each with the binding's own constant for it."""
    binding = _load_binding()
    compiled = binding.get_compiled_apis() if _IS_SUPRIYA else binding.get_compiled_api()
    return {api: each for api, code in _CODES.items() for each in compiled if each == code}


class RtMidiClient:
    def __init__(self, api: MidiApi, name: str, is_output: bool) -> None:
        binding = _load_binding()
        # supriya-midi lets some of the library's errors through as they are.
        self._errors = (binding.RtMidiError, RuntimeError)
        try:
            kind = binding.MidiOut if is_output else binding.MidiIn
            self._client = kind(native_systems()[api], name)
        except self._errors as error:
            raise SystemDownError(_REMEDIES[api]) from error
        # After a callback that raises, as supriya-midi's own does, RtMidi reports nothing more.
        self._reported = reported = deque[str](maxlen=1)
        self._client.set_error_callback(lambda _kind, text, _data: reported.append(text))
        if not is_output:
            self._client.ignore_types(sysex=False, timing=False, active_sense=True)
        self._system = deque[Arrival](maxlen=_KEPT_ARRIVALS)
        self._latest_s = math.inf  # When the last message came.

    def port_names(self) -> list[str]:
        """In order of number. RtMidi gives UTF-8, which python-rtmidi takes for a code page."""
        names, encoding = [], () if _IS_SUPRIYA else ("utf-8",)
        with suppress(ConnectionError):  # A port has gone since they were counted.
            for number in range(self._call(self._client.get_port_count)):
                names.append(self._call(self._client.get_port_name, number, *encoding) or "")
        return names

    def connect(self, name: str, own_port: str) -> None:
        names = self.port_names()
        if name not in names:
            raise ConnectionError("it has just gone")
        with suppress(ConnectionError):  # What it was joined to may have been unplugged.
            self._call(self._client.close_port)
        self._call(self._client.open_port, names.index(name), own_port)
        self._latest_s = math.inf

    def open_virtual(self, own_port: str) -> None:
        self._call(self._client.open_virtual_port, own_port)

    def send(self, message: bytes) -> bool:
        """ALSA refuses a message when the receiver's queue is full."""
        try:
            self._call(self._client.send_message, message)
        except ConnectionError:
            return False
        return True

    def receive(self) -> list[bytes]:
        """A callback would make the MIDI system's own thread wait for Python."""
        found = list(iter(self._client.get_message, None))
        # RtMidi gives only the time from each message to the next. None came later than now, and
        # the one that was read soonest ties them all to the computer's clock.
        span_s = sum(gap_s for _, gap_s in found)
        if found:
            self._latest_s = min(self._latest_s + span_s * (1 + _DRIFT), time.perf_counter())
        time_s, messages = self._latest_s - span_s, []
        for message, gap_s in found:
            time_s += gap_s
            if message[0] >= FIRST_SYSTEM_STATUS:
                self._system.append(Arrival(time_s, bytes(message)))
            else:
                messages.append(bytes(message))
        return messages

    def receive_system(self) -> list[Arrival]:
        """Those that `receive` has come across."""
        return [self._system.popleft() for _ in range(len(self._system))]

    def close(self) -> None:
        self._client.delete()

    def _call(self, method: Callable[..., Any], *arguments: object) -> Any:
        """Whatever goes wrong in it is raised as a ConnectionError."""
        self._reported.clear()
        try:
            result = method(*arguments)
        except self._errors as error:
            raise ConnectionError(error) from error
        if self._reported:
            raise ConnectionError(self._reported.pop())
        return result


def _load_binding() -> Any:
    try:
        return importlib.import_module(BINDING)
    except ImportError as error:
        on_linux = ' On Debian and Ubuntu it needs "sudo apt install libasound2".'
        raise UserError(
            f"{_PACKAGE}, the library that sends MIDI, did not load ({error})."
            + (on_linux if sys.platform == "linux" else " Install it again with pip.")
        ) from error
