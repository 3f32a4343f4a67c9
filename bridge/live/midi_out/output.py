"""Sends the audio process's messages to a port, and sees that no note is left on."""

import math
from collections.abc import Callable, Iterable

from ....engine.midi.active_notes import ActiveNotes
from ....engine.midi.messages import (
    ALL_NOTES_OFF_CC,
    address_of,
    channel_of,
    control,
    is_ending,
    is_note_off,
    is_note_on,
    is_reset,
)
from ....engine.midi.resets import Resets
from .loopback import PROBE, LoopbackFilter, mark_for
from .pipe import Packet
from .repeats import Repeats

QUIET_S = 0.15  # Longer than a busy computer's hiccup, and short enough to pass for a release.
STALE_S = 0.25  # A note that starts this late is a wrong note.
_CHANNELS = 16


class MidiOutput:
    """The one owner of what is sounding at the port. Each call is told the time.

    Repeats are made here, behind all that a take or a controller sees. So are the resets that the
    engine cannot make because its process has stopped. While the port is blocked, messages are
    dropped: late, they would be a burst of wrong notes.
    """

    def __init__(
        self,
        write: Callable[[bytes], bool],
        overrun_s: Callable[[], float] | None = None,
        *,
        may_loop: bool = False,
    ) -> None:
        """`write` never waits, and tells whether the port took the message.

        `overrun_s` tells when a receiver last overran, on a system where that loses messages.
        `may_loop` says that there is a MIDI input, to which the output may come back.
        """
        self.is_blocked = False
        self.quiet_at_s = math.inf  # When the audio process will count as gone, unless it writes.
        self.loopback = LoopbackFilter()
        self.has_more_pending = False  # Than `take_pending` last gave.
        self._write, self._may_loop = write, may_loop
        self._active = ActiveNotes()
        self._resets, self._repeats = Resets(self._active), Repeats(self._active, overrun_s)
        self._dropped: dict[bytes, bytes] = {}  # Note-offs and resets, by address.
        self._known_pending: set[bytes] = set()  # Addresses.
        self._last: Packet | None = None
        self._lifted_pedals: list[bytes] = []
        self._released: list[bytes] = []
        self._late_notes = 0

    @property
    def next_s(self) -> float:
        """When `send_due` will next have something to send."""
        reset_s = self._resets.next_s if self._resets.is_pending else math.inf
        return min(reset_s, self._repeats.next_s)

    def forward(self, packet: Packet, now_s: float) -> None:
        last, self._last = self._last, packet
        same_writer = last is not None and packet.writer == last.writer
        if last is None or not same_writer or packet.serial != last.serial + 1:
            self.release(now_s)  # A note-off may have been lost.
        else:
            # The audio process only paused, and believes that its pedal is still down.
            for message in self._lifted_pedals:
                self._send(message, now_s)
            self._lifted_pedals = []
        is_stale = now_s - packet.clock_s > STALE_S
        for message in packet.messages:
            if is_stale and is_note_on(message):
                self._late_notes += 1
            elif not is_note_off(message) or self._active.is_ended_by(message):
                self._send(message, now_s)
        self.quiet_at_s = now_s + packet.block_s + QUIET_S

    def send_due(self, now_s: float) -> None:
        """The resets and repeats whose time has come."""
        for message in self._resets.due(now_s):
            self._send(message, now_s)
        for message in self._repeats.due(now_s):
            self._deliver(message, now_s)

    def release_if_quiet(self, now_s: float) -> None:
        if now_s >= self.quiet_at_s:
            pedals = self._active.pedal_presses
            self.release(now_s)
            self._lifted_pedals = pedals
            self.quiet_at_s = math.inf

    def release(self, now_s: float) -> None:
        """End every note now, and put the controllers to rest once it has died away."""
        self._lifted_pedals = []
        for message in self._active.endings:
            self._send(message, now_s)
            self._released.append(message)
        self._resets.request()

    def panic(self, now_s: float) -> None:
        """Also end the notes that an earlier process may have left on."""
        self.release(now_s)
        for channel in range(_CHANNELS):
            self._send(control(channel, ALL_NOTES_OFF_CC, 0), now_s)

    def settle(self, pending: Iterable[bytes], now_s: float) -> None:
        """Send the endings and resets that an earlier process or a blocked port left unsent."""
        resets = []
        for message in pending:
            self._repeats.doubt(now_s)
            if is_ending(message):
                self._send(message, now_s)
            else:
                resets.append(message)
        self._resets.inherit(resets, now_s)

    def check_port(self, is_stalled: bool, now_s: float) -> bool:
        """Tell whether a block has just ended. `is_stalled` is one that no refusal has shown."""
        was_blocked = self.is_blocked
        self.is_blocked = not self._write(PROBE) if was_blocked else is_stalled
        if is_back := was_blocked and not self.is_blocked:
            self.settle(self._undelivered(), now_s)
        return is_back

    def take_pending(self) -> tuple[bytes, ...]:
        """What would silence the receiver and put it to rest, should this process die."""
        pending = (*self._undelivered(), *self._resets.remaining)
        self._known_pending, self.has_more_pending = set(map(address_of, pending)), False
        return pending

    def take_released(self) -> list[bytes]:
        """The releases sent on the audio process's behalf since the last call."""
        released, self._released = self._released, []
        return released

    def take_late_notes(self) -> int:
        """How many have been left out since the last call."""
        count, self._late_notes = self._late_notes, 0
        return count

    def _undelivered(self) -> list[bytes]:
        endings = {address_of(each): each for each in self._active.endings}
        return list((endings | self._dropped).values())

    def _send(self, message: bytes, now_s: float) -> None:
        resets = self._resets.take_before_note(channel_of(message)) if is_note_on(message) else []
        for each in (*resets, message):
            self._resets.follow(each, now_s)
            self._deliver(each, now_s)
            self._repeats.follow(each, now_s)

    def _deliver(self, message: bytes, now_s: float) -> None:
        mark = mark_for(message) if self._may_loop else None
        written = [mark, message] if mark else [message]
        self.is_blocked = self.is_blocked or not all(map(self._write, written))
        address = address_of(message)
        if not self.is_blocked:
            self._active.follow(message)
            self._dropped.pop(address, None)
        elif is_reset(message) or is_note_off(message):  # A repeat may be the one that counts.
            self._dropped[address] = message
        self.loopback.sent(message, now_s)
        if not (address in self._known_pending or is_note_off(message) or is_reset(message)):
            self.has_more_pending = True
