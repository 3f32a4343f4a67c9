"""Send to a port that may be blocked, without waiting for it and without leaving a note on."""

from collections.abc import Callable
from typing import Any

from .ports import load_rtmidi
from .sounding import Sounding


class Outlet:
    """While the port is blocked, messages are dropped: late, they would be a burst of wrong notes.

    ALSA refuses a message when the receiver's queue is full. On a JACK server that stands still,
    python-rtmidi would fill its buffer and then spin for ever, so `is_stalled` is asked first.
    """

    def __init__(self, client: Any, is_stalled: Callable[[], bool]) -> None:
        self.is_blocked = False
        self._client = client
        self._is_stalled = is_stalled
        self._refusal = load_rtmidi().RtMidiError
        self._delivered = Sounding()

    @property
    def owed(self) -> list[bytes]:
        """What would silence the receiver."""
        return self._delivered.endings

    def send(self, message: bytes) -> None:
        self.is_blocked = self.is_blocked or not self._deliver(message)

    def look(self, probe: bytes) -> bool:
        """Tell whether a block has just ended. `probe` must change nothing in a receiver."""
        if not self.is_blocked:
            self.is_blocked = self._is_stalled()
            return False
        self.is_blocked = not all(map(self._deliver, [probe, *self.owed]))
        return not self.is_blocked

    def _deliver(self, message: bytes) -> bool:
        if self._is_stalled():
            return False
        try:
            self._client.send_message(message)
        except self._refusal:
            return False
        self._delivered.follow(message)
        return True
