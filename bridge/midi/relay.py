"""Pass the listener's messages to a port, and see that no note is left on."""

import math
from collections.abc import Callable

from .messages import ALL_NOTES_OFF_CC, CONTROL, is_note_on
from .sounding import Sounding
from .wire import Packet

QUIET_S = 0.15  # Longer than a busy computer's hiccup, and short enough to pass for a release.
STALE_S = 0.25  # A note that starts this late is a wrong note.
_CHANNELS = 16


class Relay:
    """It has no clock of its own: each call is told the time."""

    def __init__(self, send: Callable[[bytes], object]) -> None:
        self._send = send
        self._sounding = Sounding()
        self._last: Packet | None = None
        self._lifted_pedals: list[bytes] = []
        self._released: list[bytes] = []
        self._late_notes = 0
        self.quiet_at_s = math.inf  # When the listener will count as gone, unless it writes.

    def forward(self, packet: Packet, now_s: float) -> None:
        last, self._last = self._last, packet
        same_writer = last is not None and packet.writer == last.writer
        if last is None or not same_writer or packet.serial != last.serial + 1:
            self.release()  # A note-off may have been lost.
        else:
            # The listener only paused, and believes that its pedal is still down.
            for message in self._lifted_pedals:
                self._pass(message)
            self._lifted_pedals = []
        is_stale = now_s - packet.clock_s > STALE_S
        for message in packet.messages:
            if is_stale and is_note_on(message):
                self._late_notes += 1
            else:
                self._pass(message)
        self.quiet_at_s = now_s + packet.block_s + QUIET_S

    def release_if_quiet(self, now_s: float) -> None:
        if now_s >= self.quiet_at_s:
            pedals = self._sounding.pedal_presses
            self.release()
            self._lifted_pedals = pedals
            self.quiet_at_s = math.inf

    def release(self) -> None:
        self._lifted_pedals = []
        for message in self._sounding.release():
            self._send(message)
            self._released.append(message)

    def panic(self) -> None:
        """Also end the notes that an earlier process may have left on."""
        self.release()
        for channel in range(_CHANNELS):
            self._send(bytes([CONTROL | channel, ALL_NOTES_OFF_CC, 0]))

    def take_released(self) -> list[bytes]:
        """The releases sent on the listener's behalf since the last call."""
        released, self._released = self._released, []
        return released

    def take_late_notes(self) -> int:
        """How many have been left out since the last call."""
        count, self._late_notes = self._late_notes, 0
        return count

    def _pass(self, message: bytes) -> None:
        if self._sounding.follow(message):
            self._send(message)
