"""The MIDI systems, and what a client of any of them can do."""

from enum import StrEnum
from typing import NamedTuple, Protocol

FIRST_SYSTEM_STATUS = 0xF0


class MidiApi(StrEnum):
    """`auto` tries the others in this order."""

    AUTO = "auto"
    ALSA = "alsa"
    JACK = "jack"
    COREMIDI = "coremidi"
    WINMM = "winmm"


class SystemDownError(Exception):
    """A MIDI system does not open. The text is what to do, and fits the middle of a sentence."""


class Arrival(NamedTuple):
    time_s: float  # By time.perf_counter.
    message: bytes
    frames_s: float | None = None  # By JACK's count of frames, which stalls when its server does.
    follows_overrun: bool = False  # A cycle of JACK's was missed since the last, with what it held.


class Client(Protocol):
    """It has one port at most, which either sends or receives."""

    def port_names(self) -> list[str]:
        """The ports that its own could be connected to."""

    def connect(self, name: str, own_port: str) -> None:
        """In place of any earlier connection. Raises ConnectionError."""

    def open_virtual(self, own_port: str) -> None: ...

    def send(self, message: bytes) -> bool:
        """It never waits. False means that the system did not take the message."""

    def receive(self) -> list[bytes]:
        """The channel messages that have come since the last call."""

    def receive_system(self) -> list[Arrival]:
        """The same for clock and the other system messages, whose times matter."""

    def close(self) -> None: ...
