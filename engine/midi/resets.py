"""Put a receiver's controllers back to rest, once that cannot be heard in a note's release.

A synth keeps the last volume and bend for good, so its own keyboard would be silent or out of tune.
"""

import math
from collections.abc import Iterable

from .active_notes import ActiveNotes
from .messages import (
    SUSTAIN_CC,
    address_of,
    at_rest,
    channel_of,
    control,
    is_pedal,
)

RELEASE_S = 0.5  # Most sounds have died away by then, and a player has only just reached the keys.
_MPE_MASTER_PEDAL = address_of(control(0, SUSTAIN_CC, 0))  # It holds the notes of every channel.


class Resets:
    """All that is sent goes through `follow`, also what `due` gives, and only then to `active`.

    Calls are told the time.
    """

    def __init__(self, active: ActiveNotes) -> None:
        self._active = active
        self._moved: dict[bytes, bytes] = {}  # By address: the message that puts it to rest.
        self._requested: dict[bytes, bytes] = {}  # Some of those.
        self._closing: list[bytes] = []
        self._released_s = [-math.inf] * 16  # By channel.

    @property
    def remaining(self) -> list[bytes]:
        """What would put every controller to rest."""
        return list(self._moved.values())

    @property
    def is_pending(self) -> bool:
        return bool(self._requested or self._closing)

    @property
    def next_s(self) -> float:
        """When `due` will next give something, unless more is played."""
        times_s = (self._quiet_at_s(channel_of(each)) for each in self._requested)
        return min(times_s, default=-math.inf if self._closing else math.inf)

    def take_before_note(self, channel: int) -> list[bytes]:
        """Those that can wait no longer, because a note is about to start on this channel.

        Any channel may act on it: MPE's master does, and many a synth takes all channels as one.
        Only another that still has a note of its own is left alone.
        """
        if not self._requested:
            return []
        return self._take(set(range(16)) - set(map(channel_of, self._active.note_ons)) | {channel})

    def follow(self, message: bytes, now_s: float) -> None:
        channel = channel_of(message)
        if self._active.is_ended_by(message):
            for each in range(16) if address_of(message) == _MPE_MASTER_PEDAL else [channel]:
                self._released_s[each] = now_s
        elif not is_pedal(message) and (rest := at_rest(message)):
            address = address_of(message)
            self._requested.pop(address, None)  # It is being played again.
            if message == rest:
                self._moved.pop(address, None)
            else:
                self._moved[address] = rest

    def request(self, closing: Iterable[bytes] = ()) -> None:
        """Reset all that has moved so far, and send `closing` after the last of it."""
        self._requested = dict(self._moved)
        self._closing += closing

    def inherit(self, resets: Iterable[bytes], now_s: float) -> None:
        """Request what another `Resets` left unsent. Its notes have only just been ended."""
        for message in resets:
            self._moved[address_of(message)] = message
            self._released_s[channel_of(message)] = now_s
        self.request()

    def due(self, now_s: float) -> list[bytes]:
        if not self.is_pending:
            return []
        channels = set(map(channel_of, self._requested))
        messages = self._take({each for each in channels if self._quiet_at_s(each) <= now_s})
        return messages if self._requested else messages + self.take_closing()

    def take_closing(self) -> list[bytes]:
        """For when it can wait no longer."""
        closing, self._closing = self._closing, []
        return closing

    def _take(self, channels: set[int]) -> list[bytes]:
        addresses = [each for each in self._requested if channel_of(each) in channels]
        for address in addresses:
            del self._moved[address]
        return [self._requested.pop(address) for address in addresses]

    def _quiet_at_s(self, channel: int) -> float:
        held = self._active.addresses
        if _MPE_MASTER_PEDAL in held or channel in map(channel_of, held):
            return math.inf
        return self._released_s[channel] + RELEASE_S
