"""Pass the listener's messages to a port, and see that no note is left on."""

import math
from collections.abc import Callable, Iterable

from ....engine.midi.active_notes import Sounding, is_ending
from ....engine.midi.kinds import ALL_NOTES_OFF_CC, CONTROL, is_note_on
from ....engine.midi.resets import Resets
from .pipe import Packet
from .repeats import Repeats

QUIET_S = 0.15  # Longer than a busy computer's hiccup, and short enough to pass for a release.
STALE_S = 0.25  # A note that starts this late is a wrong note.
_CHANNELS = 16


class Relay:
    """It has no clock of its own: each call is told the time.

    Repeats are made here, behind all that a take or a controller sees. So are the resets that the
    listener's engine cannot make because it has stopped.
    """

    def __init__(self, send: Callable[[bytes], object]) -> None:
        self._send = send
        self._sounding, self._resets, self._repeats = Sounding(), Resets(), Repeats()
        self._last: Packet | None = None
        self._lifted_pedals: list[bytes] = []
        self._released: list[bytes] = []
        self._late_notes = 0
        self.quiet_at_s = math.inf  # When the listener will count as gone, unless it writes.

    @property
    def next_s(self) -> float:
        """When `send_due` will next have something to send."""
        reset_s = self._resets.next_s if self._resets.is_pending else math.inf
        return min(reset_s, self._repeats.next_s)

    @property
    def owed(self) -> list[bytes]:
        """What would put the receiver's controllers to rest."""
        return self._resets.owed

    def forward(self, packet: Packet, now_s: float) -> None:
        last, self._last = self._last, packet
        same_writer = last is not None and packet.writer == last.writer
        if last is None or not same_writer or packet.serial != last.serial + 1:
            self.release(now_s)  # A note-off may have been lost.
        else:
            # The listener only paused, and believes that its pedal is still down.
            for message in self._lifted_pedals:
                self._pass(message, now_s)
            self._lifted_pedals = []
        is_stale = now_s - packet.clock_s > STALE_S
        for message in packet.messages:
            if is_stale and is_note_on(message):
                self._late_notes += 1
            else:
                self._pass(message, now_s)
        self.quiet_at_s = now_s + packet.block_s + QUIET_S

    def send_due(self, now_s: float) -> None:
        """The resets and repeats whose time has come."""
        for message in self._resets.due(now_s):
            self._play(message, now_s)
        for message in self._repeats.due(now_s):
            self._send(message)

    def release_if_quiet(self, now_s: float) -> None:
        if now_s >= self.quiet_at_s:
            pedals = self._sounding.pedal_presses
            self.release(now_s)
            self._lifted_pedals = pedals
            self.quiet_at_s = math.inf

    def release(self, now_s: float) -> None:
        """End every note now, and put the controllers to rest once it has died away."""
        self._lifted_pedals = []
        for message in self._sounding.release():
            self._play(message, now_s)
            self._released.append(message)
        self._resets.request()

    def panic(self, now_s: float) -> None:
        """Also end the notes that an earlier process may have left on."""
        self.release(now_s)
        for channel in range(_CHANNELS):
            self._play(bytes([CONTROL | channel, ALL_NOTES_OFF_CC, 0]), now_s)

    def settle(self, owed: Iterable[bytes], now_s: float) -> None:
        """Send the endings and resets that an earlier process or a blocked port left unsent."""
        resets = []
        for message in owed:
            if is_ending(message):
                self._sounding.follow(message)
                self._play(message, now_s)
            else:
                resets.append(message)
        self._resets.inherit(resets, now_s)

    def take_released(self) -> list[bytes]:
        """The releases sent on the listener's behalf since the last call."""
        released, self._released = self._released, []
        return released

    def take_late_notes(self) -> int:
        """How many have been left out since the last call."""
        count, self._late_notes = self._late_notes, 0
        return count

    def _pass(self, message: bytes, now_s: float) -> None:
        if self._sounding.follow(message):
            self._play(message, now_s)

    def _play(self, message: bytes, now_s: float) -> None:
        for each in self._resets.follow(message, now_s):
            self._send(each)
            self._repeats.follow(each, now_s)
