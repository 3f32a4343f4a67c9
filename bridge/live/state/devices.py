"""The devices and ports: which are asked for, which are open, and why one is not."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ..ipc.protocol import DeviceList, PortOpened, StreamOpened
from ..preferences import Preferences

Part: TypeAlias = Literal["audio input", "MIDI output", "MIDI input"]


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
    channel: int | None = None  # Of an audio input.


@dataclass(frozen=True, kw_only=True)
class DeviceState:
    input: StreamOpened | None = None  # None while there is none, as for the next.
    port: PortOpened | None = None
    input_problem: str = ""  # Why it was lost, until it is back, as for the next.
    port_problem: str = ""
    osc: OscOpened | None = None
    osc_problem: str = ""  # Why its port did not open.
    devices: Devices = field(default_factory=Devices)
    passed_over: frozenset[Part] = frozenset()  # Where another device stands in for that one.
    fallback_causes: Mapping[Part, str] = field(default_factory=dict)  # Until the next choice.
    preferences: Preferences = field(default_factory=Preferences)
    compiling: float | None = None  # How much of the engine is done, on a first start.
    available: DeviceList | None = None  # As `Session.list_devices` last found them.
