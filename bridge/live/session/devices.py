"""Choosing the input and the MIDI port, and what their processes report of them."""

import dataclasses
from collections.abc import Mapping

from ...devices.midi_ports import MidiApi
from ...devices.names import find_by_name
from ...errors import UserError
from ..ipc.protocol import PortOpened, StreamOpened
from ..state import Choice, OscOpened, Reading
from ..topic import Topic
from .part import SessionPart


class DeviceControl(SessionPart):
    def __init__(self) -> None:
        super().__init__()
        self.input_choices: Topic[Choice] = Topic()
        self.output_choices: Topic[Choice] = Topic()

    def set_preferences(self, values: Mapping[str, object], origin: object = None) -> None:
        preferences = self.state.preferences.changed(values)
        if preferences != self.state.preferences:
            self._change(origin, preferences=preferences)

    def choose_input(self, name: str | None, origin: object = None) -> None:
        """A device, never a file. If it then does not open, the last one comes back."""
        if name and self.state.available:
            name = find_by_name(name, self.state.available.inputs, "input device")
        self.input_choices.publish(Choice(name or None, origin))

    def choose_output(self, name: str | None, origin: object = None) -> None:
        """None is the virtual port. If it then does not open, the last one comes back."""
        if not (self.state.port or self.state.port_problem):
            raise UserError("No MIDI is being sent. Start pitchwire with a MIDI port first.")
        if name and self.state.available:
            name = find_by_name(name, self.state.available.outputs, "MIDI port")
        self.output_choices.publish(Choice(name or None, origin))

    def input_opened(self, stream: StreamOpened, choice: Choice | None = None) -> None:
        devices = self.state.devices
        if choice:
            devices = dataclasses.replace(devices, input=choice.name, input_channel=None)
        self._change(choice and choice.origin, input=stream, input_problem="", devices=devices)
        self.say(f"Listening to {stream.name} at {stream.rate_hz:,} Hz.")

    def input_closed(self) -> None:
        self._change(input=None, reading=Reading(), note=self.state.note._replace(velocity=0))

    def input_lost(self, cause: str) -> None:
        self.input_closed()
        self._say_lost("input", cause, self.state.input_problem)
        self._change(input_problem=cause)

    def port_opened(self, port: PortOpened, choice: Choice | None = None) -> None:
        devices = self.state.devices
        if choice:
            devices = dataclasses.replace(devices, midi_out=choice.name)
        if port.api == MidiApi.WINMM:  # Only a whole name tells which of its numbers is its place.
            midi_in = port.control or devices.midi_in
            devices = dataclasses.replace(devices, midi_out=port.name, midi_in=midi_in)
        self._change(choice and choice.origin, port=port, port_problem="", devices=devices)
        control = f' Control comes from "{port.control}".' if port.control else ""
        self.say(f'Sending MIDI to "{port.name}" ({port.api}).{control}')

    def port_lost(self, cause: str) -> None:
        self._say_lost("MIDI port", cause, self.state.port_problem)
        self._change(port=None, port_problem=cause)

    def osc_opened(self, ports: OscOpened | None, problem: str = "") -> None:
        self._change(osc=ports, osc_problem=problem)

    def fell_back(self, part: str, cause: str) -> None:
        self.say(f"Falling back to another {part}. {cause}")

    def _say_lost(self, part: str, cause: str, last_cause: str) -> None:
        """Each try that fails the same way would otherwise repeat it."""
        if cause != last_cause:
            self.say(f"Lost the {part}, and trying again: {cause.rstrip('.')}.")
