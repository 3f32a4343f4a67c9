"""The MIDI systems, and what a client of any of them can do."""

from enum import StrEnum
from typing import Protocol


class MidiApi(StrEnum):
    """`auto` tries the others in this order."""

    AUTO = "auto"
    ALSA = "alsa"
    JACK = "jack"
    COREMIDI = "coremidi"
    WINMM = "winmm"


class SystemDownError(Exception):
    """A MIDI system does not open. The text is what to do, and fits the middle of a sentence."""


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
        """What has come since the last call."""

    def close(self) -> None: ...
