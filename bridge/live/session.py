"""The one session. Every controller sends it the same commands, and watches the same state."""

import dataclasses
import itertools
import re
import statistics
from collections import deque
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ...engine.midi.messages import is_note_off, is_note_on
from ..devices.midi_ports import MidiApi
from ..devices.names import find_by_name
from ..errors import UserError
from ..presets import Preset, PresetLibrary
from .device_scan import find_devices
from .ipc.protocol import (
    Announce,
    AudioReport,
    DeviceList,
    OutputReport,
    Panic,
    PortOpened,
    Stop,
    StreamOpened,
)
from .meters import read_meters
from .state import Change, Choice, Devices, Notice, OscOpened, Reading, SentNote, State, Takes
from .topic import Topic

_RECENT_NOTES = 50  # The delay that is shown is their median.
_NAME_STEM_LENGTH = 50  # Leaves room in a name for "my" and a number.


class Session:
    """It lives in the host's loop. A command that is refused raises, and changes nothing.

    A command's `origin` comes back in its Change, so that a controller can tell its own.
    """

    def __init__(
        self, preset: Preset, library: PresetLibrary, devices: Devices | None = None
    ) -> None:
        self.state = State(preset=preset, settings=preset.settings, devices=devices or Devices())
        self.changes: Topic[Change] = Topic()
        self.audio_reports: Topic[AudioReport] = (
            Topic()
        )  # All audio, frames, events and notes, in order.
        self.midi_received: Topic[bytes] = Topic()
        self.releases: Topic[list[bytes]] = Topic()  # What the MIDI process sent of its own accord.
        self.captures: Topic[object] = Topic()
        self.panics: Topic[Panic] = Topic()
        self.announcements: Topic[Announce] = Topic()
        self.stops: Topic[Stop] = Topic()
        self.input_choices: Topic[Choice] = Topic()
        self.output_choices: Topic[Choice] = Topic()
        self._library = library
        self._delays_s: deque[float] = deque(maxlen=_RECENT_NOTES)

    @property
    def preset_folder(self) -> Path:
        """Where the user's own presets are. It need not exist."""
        return self._library.user_folder

    # Commands.

    def list_presets(self) -> tuple[list[Preset], list[str]]:
        """Those that work, in order of index, and what is wrong with each of the others."""
        return self._library.catalogue()

    def choose_preset(self, name_or_index: str | int, origin: object = None) -> None:
        preset = self._library.find(name_or_index)
        self._change(origin, preset=preset, settings=preset.settings)

    def step_preset(self, step: int, origin: object = None) -> None:
        """To the next that works (1) or the previous (-1), saying why if one is passed over."""
        preset = self._library.neighbour(self.state.preset, step)
        here = self.state.preset.index
        self._change(origin, preset=preset, settings=preset.settings)
        if here is not None and preset.index != here + step:
            for problem in self.list_presets()[1]:
                self.say(f"Passing over a broken preset. {problem}")

    def save_preset(
        self, name: str | None = None, origin: object = None, *, overwrite: bool = False
    ) -> Preset:
        """With no name it takes a free one, such as "my voice 2", and so replaces nothing."""
        current = self.state.preset
        settings = current.settings.changed(self.state.edits)
        preset = self._library.save(name or self._free_name(), settings, overwrite=overwrite)
        self._change(origin, preset=preset)
        self.say(f'Saved the preset "{preset.name}", with the index {preset.index}.')
        return preset

    def set_parameters(self, values: Mapping[str, object], origin: object = None) -> None:
        settings = self.state.settings.changed(values)
        if settings != self.state.settings:
            self._change(origin, settings=settings)

    def set_bypass(self, bypass: bool, origin: object = None) -> None:
        self._change(origin, bypass=bypass)

    def set_recording(self, recording: bool, origin: object = None) -> None:
        if recording != self.state.recording:
            self._change(origin, recording=recording, recorded_s=0)

    def capture(self, origin: object = None) -> None:
        self.captures.publish(origin)

    def panic(self, origin: object = None) -> None:
        self.set_parameters({"sustain": False}, origin)
        self.panics.publish(Panic())

    def stop(self) -> None:
        """End the run, as Ctrl-C does."""
        self.stops.publish(Stop())

    async def list_devices(self) -> DeviceList:
        """Look afresh, which takes about a second. The answer also stands in the state."""
        found = await find_devices(MidiApi(self.state.devices.midi_api or MidiApi.AUTO))
        self._change(available=found)
        return found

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

    def say(self, text: str) -> None:
        self._change(status=Notice(text))

    # Reports from the recorder.

    def recorded(self, length_s: float) -> None:
        if int(length_s) != self.state.recorded_s:
            self._change(recorded_s=int(length_s))

    def takes_changed(self, folder: Path) -> None:
        self._change(takes=Takes(folder, self.state.takes.revision + 1 if self.state.takes else 0))

    # Reports from the audio process.

    def input_opened(self, stream: StreamOpened, choice: Choice | None = None) -> None:
        devices = self.state.devices
        if choice:
            devices = dataclasses.replace(devices, input=choice.name, input_channel=None)
        self._change(choice and choice.origin, input=stream, input_problem="", devices=devices)
        self.say(f"Listening to {stream.name} at {stream.rate_hz:,} Hz.")

    def audio_reported(self, report: AudioReport) -> None:
        self.audio_reports.publish(report)
        self._follow(event.message for event in report.events)
        if len(report.frames):
            self._change(
                reading=read_meters(report.frames, self.state.settings.a4_hz),
                dropouts=self.state.dropouts + len(report.dropouts),
            )

    def input_closed(self) -> None:
        self._change(input=None, reading=Reading(), note=self.state.note._replace(velocity=0))

    def input_lost(self, cause: str) -> None:
        self.input_closed()
        self._say_lost("input", cause, self.state.input_problem)
        self._change(input_problem=cause)

    # Reports from the MIDI process.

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

    def output_reported(self, report: OutputReport) -> None:
        self._follow(report.released)
        if report.late_notes:
            self._change(dropouts=self.state.dropouts + report.late_notes)
        self.releases.publish(report.released)
        if report.delays_s:
            self._delays_s += report.delays_s
            self._change(delay_ms=1000 * statistics.median(self._delays_s))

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

    def _free_name(self) -> str:
        stem = "my " + re.sub(r"^my | \d+$", "", self.state.preset.name)[:_NAME_STEM_LENGTH]
        names = itertools.chain([stem], (f"{stem} {count}" for count in itertools.count(2)))
        return next(name for name in names if not self._library.holds(name))

    def _follow(self, messages: Iterable[bytes]) -> None:
        """One change for each note, however short it is."""
        for message in messages:
            shown = self.state.note
            if is_note_on(message):
                self._change(note=SentNote(*message[1:]), note_count=self.state.note_count + 1)
            elif is_note_off(message) and shown.velocity and message[1] == shown.number:
                self._change(note=shown._replace(velocity=0))

    def _change(self, origin: object = None, **values: Any) -> None:
        before, self.state = self.state, self.state.changed(values)
        self.changes.publish(Change(before, self.state, origin))
