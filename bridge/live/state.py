"""What a session knows, as one value that never changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from ...engine.parameter import Value
from ...engine.settings import Settings
from ...engine.timebase import SILENCE_DB
from ..presets import Preset
from .ipc.protocol import DeviceList, PortOpened, StreamOpened


class Reading(NamedTuple):
    """What the meters show. With no pitch, all but the level are 0."""

    hz: float = 0.0
    cents: float = 0.0  # From the nearest note.
    confidence: float = 0.0
    level_db: float = SILENCE_DB


class SentNote(NamedTuple):
    number: int = 0
    velocity: int = 0  # 0 once it is released.


@dataclass(frozen=True, eq=False)
class Notice:
    """A sentence for the player. Each is news, even if it has been said before."""

    text: str = ""


@dataclass(frozen=True)
class Devices:
    """What the player has asked for, though it may be unplugged today. None is the default."""

    input: str | None = None
    input_channel: int | None = None
    midi_api: str | None = None
    midi_out: str | None = None
    midi_in: str | None = None


class OscOpened(NamedTuple):
    port: int
    reply_port: int


class Choice(NamedTuple):
    """A request to move to another device, or with no name to the default one."""

    name: str | None
    origin: object


class Takes(NamedTuple):
    folder: Path
    revision: int  # It rises whenever this pitchwire has changed what is there.


@dataclass(frozen=True, kw_only=True)
class State:
    preset: Preset  # As it was chosen. `settings` has the edits since.
    settings: Settings
    bypass: bool = False
    recording: bool = False
    recorded_s: int = 0  # Of the take that is being recorded.
    takes: Takes | None = None
    status: Notice = field(default_factory=Notice)
    input: StreamOpened | None = None  # None while there is none, as for the next.
    port: PortOpened | None = None
    input_problem: str = ""  # Why it was lost, until it is back, as for the next.
    port_problem: str = ""
    osc: OscOpened | None = None
    osc_problem: str = ""  # Why its port did not open.
    devices: Devices = field(default_factory=Devices)
    available: DeviceList | None = None  # As `Session.list_devices` last found them.
    note: SentNote = field(default_factory=SentNote)
    reading: Reading = field(default_factory=Reading)
    note_count: int = 0
    dropouts: int = 0
    delay_ms: float | None = None  # From a block's arrival to the port: the median of late.

    def changed(self, values: Mapping[str, object]) -> Self:
        """As `dataclasses.replace`, which is too slow for each reading of the meters."""
        state = object.__new__(type(self))
        vars(state).update(vars(self), **values)
        return state

    @property
    def edits(self) -> dict[str, Value]:
        """What differs from the preset. The pedal is played, not edited."""
        chosen = self.preset.settings.as_dict()
        values = self.settings.as_dict().items()
        return {
            name: value for name, value in values if value != chosen[name] and name != "sustain"
        }

    @property
    def latency_ms(self) -> float | None:
        """What the driver and the way to the port add to the time that a note takes to tell."""
        return 1000 * self.input.latency_s + (self.delay_ms or 0) if self.input else None


class Change(NamedTuple):
    before: State
    after: State
    origin: object  # Whoever asked for it, if they said, so that it is not echoed to them.
