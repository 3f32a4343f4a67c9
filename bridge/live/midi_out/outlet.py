"""Send to a port that may be blocked, without waiting for it and without leaving a note on."""

from collections.abc import Callable

from ....engine.midi.active_notes import Sounding
from ....engine.midi.kinds import address_of, is_reset
from ...devices.midi_systems import Client


class Outlet:
    """While the port is blocked, messages are dropped: late, they would be a burst of wrong notes.

    `is_stalled` tells of a block that no refused message has shown yet.
    """

    def __init__(self, client: Client, is_stalled: Callable[[], bool]) -> None:
        self.is_blocked = False
        self._client = client
        self._is_stalled = is_stalled
        self._delivered = Sounding()
        self._dropped_resets: dict[bytes, bytes] = {}  # By address.

    @property
    def owed(self) -> list[bytes]:
        """What would silence the receiver, and the resets that it has missed."""
        return [*self._delivered.endings, *self._dropped_resets.values()]

    def send(self, message: bytes) -> None:
        self.is_blocked = self.is_blocked or not self._deliver(message)
        if self.is_blocked and is_reset(message):
            self._dropped_resets[address_of(message)] = message

    def look(self, probe: bytes) -> bool:
        """Tell whether a block has just ended. `probe` must change nothing in a receiver.

        What is `owed` is then to be sent.
        """
        was_blocked = self.is_blocked
        self.is_blocked = not self._deliver(probe) if was_blocked else self._is_stalled()
        return was_blocked and not self.is_blocked

    def _deliver(self, message: bytes) -> bool:
        if not self._client.send(message):
            return False
        self._delivered.follow(message)
        if self._dropped_resets:
            self._dropped_resets.pop(address_of(message), None)
        return True
