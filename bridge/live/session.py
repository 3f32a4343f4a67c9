"""The one session. Every controller sends it the same commands, and watches the same state."""

import dataclasses
import statistics
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any

from ..midi.sounding import Sounding, is_note_on
from ..presets import Preset, PresetLibrary
from .messages import Heard, Listening, Panic, PortOpened, Sent
from .meters import read_meters
from .state import Change, Notice, Reading, SentNote, State
from .topic import Topic

_RECENT_NOTES = 50


class Session:
    """It lives in the host's loop. A command that is refused raises, and changes nothing.

    A command's `origin` comes back in its Change, so that a controller can tell its own.
    """

    def __init__(self, preset: Preset, library: PresetLibrary) -> None:
        self.state = State(preset=preset, settings=preset.settings)
        self.changes: Topic[Change] = Topic()
        self.hearings: Topic[Heard] = Topic()  # All audio, frames, events and notes, in order.
        self.panics: Topic[Panic] = Topic()
        self._library = library
        self._sounding = Sounding()
        self._delays_s: deque[float] = deque(maxlen=_RECENT_NOTES)
        self._lost: dict[str, str] = {}  # The cause, for each part that is not working.

    # Commands.

    def choose_preset(self, name_or_index: str | int, origin: object = None) -> None:
        preset = self._library.find(name_or_index)
        self._change(origin, preset=preset, settings=preset.settings)

    def set_parameters(self, values: Mapping[str, object], origin: object = None) -> None:
        self._change(origin, settings=self.state.settings.changed(values))

    def set_bypass(self, bypass: bool, origin: object = None) -> None:
        self._change(origin, bypass=bypass)

    def panic(self) -> None:
        self.panics.tell(Panic())

    def say(self, text: str) -> None:
        self._change(status=Notice(text))

    # Reports from the listener.

    def input_opened(self, stream: Listening) -> None:
        self._lost.pop("input", None)
        self._change(input=stream)
        self.say(f"Listening to {stream.name} at {stream.rate_hz:,} Hz.")

    def heard(self, heard: Heard) -> None:
        self.hearings.tell(heard)
        self._follow(event.message for event in heard.events)
        if len(heard.frames):
            self._change(
                reading=read_meters(heard.frames, self.state.settings.a4_hz),
                dropouts=self.state.dropouts + len(heard.dropouts),
            )

    def input_lost(self, cause: str) -> None:
        self._sounding.release()
        self._change(input=None, reading=Reading(), note=self.state.note._replace(velocity=0))
        self._say_lost("input", cause)

    # Reports from the sender.

    def port_opened(self, port: PortOpened) -> None:
        self._lost.pop("MIDI port", None)
        self._change(port=port)
        self.say(f'Sending MIDI to "{port.name}" ({port.api}).')

    def sent(self, sent: Sent) -> None:
        self._follow(sent.released)
        if sent.delays_s:
            self._delays_s += sent.delays_s
            self._change(delay_ms=1000 * statistics.median(self._delays_s))

    def port_lost(self, cause: str) -> None:
        self._change(port=None)
        self._say_lost("MIDI port", cause)

    def _say_lost(self, part: str, cause: str) -> None:
        """Each try that fails the same way would otherwise repeat it."""
        if self._lost.get(part) != cause:
            self._lost[part] = cause
            self.say(f"Lost the {part}, and trying again: {cause.rstrip('.')}.")

    def _follow(self, messages: Iterable[bytes]) -> None:
        """One change for each note, however short it is."""
        for message in messages:
            self._sounding.follow(message)
            note = SentNote(*self._sounding.newest or (self.state.note.number, 0))
            if is_note_on(message):
                self._change(note=note, note_count=self.state.note_count + 1)
            elif note != self.state.note:
                self._change(note=note)

    def _change(self, origin: object = None, **values: Any) -> None:
        before, self.state = self.state, dataclasses.replace(self.state, **values)
        self.changes.tell(Change(before, self.state, origin))
