"""Choosing the devices and the preferences, and what the devices' processes report."""

from collections.abc import Mapping
from dataclasses import replace

from ...devices.audio_inputs import find_input
from ...devices.midi_ports import MidiApi
from ...devices.names import find_by_name
from ...errors import UserError
from ..ipc.protocol import PortOpened, StreamOpened
from ..state import Reading
from ..state.devices import Choice, OscOpened, Part
from ..topic import Topic
from .part import SessionPart

_COMPILING_STEPS = 10  # How often it is said. The state has every step.


class DeviceControl(SessionPart):
    """If a device that is chosen does not open, the last one comes back."""

    def __init__(self) -> None:
        super().__init__()
        self.input_choices: Topic[Choice] = Topic()
        self.output_choices: Topic[Choice] = Topic()
        self.midi_input_choices: Topic[Choice] = Topic()
        self._ever_opened: set[str] = set()
        self._said_fallbacks: set[tuple[Part, str]] = set()

    # Commands.

    def set_preferences(self, values: Mapping[str, object], origin: object = None) -> None:
        preferences = self.state.preferences.changed(values)
        if preferences != self.state.preferences:
            self._change(origin, preferences=preferences)

    def choose_input(
        self, name: str | None, origin: object = None, channel: int | None = None
    ) -> None:
        """A device, never a file."""
        if name and self.state.available:
            name = find_input(name, self.state.available.inputs)
        self._forget_fallbacks("audio input")
        self.input_choices.publish(Choice(name or None, origin, channel))

    def choose_channel(self, channel: int, origin: object = None) -> None:
        """Of the device that is open."""
        stream = self.state.input
        if not stream:
            raise UserError("No input is open. Choose one first.")
        if not 1 <= channel <= stream.channels:
            raise UserError(f'Choose a channel of "{stream.name}" from 1 to {stream.channels}.')
        if channel != stream.channel:
            name = self.state.devices.input and stream.name
            self._forget_fallbacks("audio input")
            self.input_choices.publish(Choice(name, origin, channel))

    def choose_block_size(self, size: object, origin: object = None) -> None:
        self.set_preferences({"block_size": size}, origin)
        if "audio input" not in self.state.passed_over:
            self._forget_fallbacks("audio input")

    def choose_output(self, name: str | None, origin: object = None) -> None:
        """None is the virtual port, as for the next."""
        self.output_choices.publish(Choice(self._port_named(name, "MIDI output"), origin))

    def choose_midi_input(self, name: str | None, origin: object = None) -> None:
        self.midi_input_choices.publish(Choice(self._port_named(name, "MIDI input"), origin))

    def _port_named(self, name: str | None, part: Part) -> str | None:
        if not (self.state.port or self.state.port_problem):
            raise UserError("No MIDI is being sent. Start pitchwire with a MIDI port first.")
        if name and (found := self.state.available):
            listed = found.outputs if part == "MIDI output" else found.midi_inputs
            name = find_by_name(name, listed, "MIDI port")
        self._forget_fallbacks(part)
        return name or None

    # Reports.

    def compiled(self, done: float | None) -> None:
        """None once the engine is ready."""
        before = self.state.compiling
        if done != before:
            self._change(compiling=done)
        if done is None:
            return
        steps = int(_COMPILING_STEPS * done)
        if before is None:
            self._change(input_problem="")  # It compiles only once it has found the input.
            self.say("Compiling the engine for this computer. Later starts will be quick.")
        elif int(_COMPILING_STEPS * before) < steps < _COMPILING_STEPS:
            self.say(f"Compiling: {steps / _COMPILING_STEPS:.0%}")

    def input_opened(self, stream: StreamOpened, choice: Choice | None = None) -> None:
        self._ever_opened.add("input")
        devices, passed_over = self.state.devices, self.state.passed_over
        if choice:
            devices = replace(devices, input=choice.name, input_channel=choice.channel)
            passed_over -= {"audio input"}
        news = {"devices": devices, "passed_over": passed_over}
        self._change(choice and choice.origin, input=stream, input_problem="", **news)
        channel = f", channel {stream.channel}," if stream.channel > 1 else ""
        self.say(f"Listening to {stream.name}{channel} at {stream.rate_hz:,} Hz.")

    def input_closed(self) -> None:
        self._change(input=None, reading=Reading(), note=self.state.note._replace(velocity=0))

    def input_lost(self, cause: str) -> None:
        self.input_closed()
        self._say_lost("input", cause, self.state.input_problem)
        self._change(input_problem=cause)

    def port_opened(
        self, port: PortOpened, choice: Choice | None = None, control: Choice | None = None
    ) -> None:
        self._ever_opened.add("MIDI port")
        devices, passed_over = self.state.devices, self.state.passed_over
        if choice:
            devices = replace(devices, midi_out=choice.name)
            passed_over -= {"MIDI output"}
        if control:
            devices = replace(devices, midi_in=control.name)
            passed_over -= {"MIDI input"}
        if port.api == MidiApi.WINMM:  # Only a whole name tells which of its numbers is its place.
            devices = replace(devices, midi_in=port.control or devices.midi_in)
            if devices.midi_out and "MIDI output" not in passed_over:
                devices = replace(devices, midi_out=port.name)
        asked = choice or control
        news = {"devices": devices, "passed_over": passed_over}
        self._change(asked and asked.origin, port=port, port_problem="", **news)
        heard = f' Control comes from "{port.control}".' if port.control else ""
        self.say(f'Sending MIDI to "{port.name}" ({port.api}).{heard}')

    def port_lost(self, cause: str) -> None:
        self._say_lost("MIDI port", cause, self.state.port_problem)
        self._change(port=None, port_problem=cause)

    def osc_opened(self, ports: OscOpened | None, problem: str = "") -> None:
        self._change(osc=ports, osc_problem=problem)

    def fell_back(self, part: Part, cause: str, was_chosen: bool) -> None:
        """Unless it `was_chosen` just now, the device was remembered, and is still wanted."""
        if was_chosen or (part, cause) not in self._said_fallbacks:
            self._said_fallbacks.add((part, cause))
            self.warn(f"Falling back to another {part}. {cause}")
        self._change(fallback_causes={**self.state.fallback_causes, part: cause})
        if not was_chosen:
            self._change(passed_over=self.state.passed_over | {part})

    def starting_over(self, *parts: Part) -> None:
        """Nothing opened, so the next try begins with the devices that are wanted."""
        self._change(passed_over=self.state.passed_over - set(parts))
        self._forget_fallbacks(*parts)

    def _forget_fallbacks(self, *parts: Part) -> None:
        causes = self.state.fallback_causes
        if causes.keys() & parts:
            self._change(fallback_causes={each: causes[each] for each in causes.keys() - parts})

    def _say_lost(self, part: str, cause: str, last_cause: str) -> None:
        """Each try that fails the same way would otherwise repeat it."""
        if cause == last_cause:
            return
        if part in self._ever_opened:
            self.warn(f"Lost the {part}, and trying again: {cause.rstrip('.')}.")
        else:
            self.say(f"Waiting for the {part}. {cause}")
