"""Put a receiver's controllers back to rest, once that cannot be heard in a note's release.

A synth keeps the last volume and bend for good, so its own keyboard would be silent or out of tune.
"""

import math
from collections.abc import Iterable

from .messages import (
    NOTE_OFF,
    NOTE_ON,
    SWITCH_ON_FROM,
    address_of,
    at_rest,
    channel_of,
    is_pedal,
    kind_of,
)

RELEASE_S = 0.5  # Most sounds have died away by then, and a player has only just reached the keys.
_PEDAL = -1  # Stands in for a key.
_MPE_MASTER = 0  # Its pedal holds the notes of every channel.


class Resets:
    """All that is sent goes through `follow`, also what `due` gives. Calls are told the time."""

    def __init__(self) -> None:
        self._moved: dict[bytes, bytes] = {}  # By address: the message that puts it to rest.
        self._requested: dict[bytes, bytes] = {}  # Some of those.
        self._closing: list[bytes] = []
        self._held: set[tuple[int, int]] = set()  # Channel and key.
        self._released_s = [-math.inf] * 16  # By channel.

    @property
    def owed(self) -> list[bytes]:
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

    def follow(self, message: bytes, now_s: float) -> list[bytes]:
        """The message, behind any resets that can wait no longer because it starts a note."""
        kind, channel = kind_of(message), channel_of(message)
        if kind in (NOTE_ON, NOTE_OFF):
            is_on = kind == NOTE_ON and message[2] > 0
            self._hold(channel, message[1], is_on, now_s)
            if is_on and self._requested:
                return [*self._take({channel}), message]
        elif is_pedal(message):
            self._hold(channel, _PEDAL, message[2] >= SWITCH_ON_FROM, now_s)
        elif rest := at_rest(message):
            address = address_of(message)
            self._requested.pop(address, None)  # It is being played again.
            if message == rest:
                self._moved.pop(address, None)
            else:
                self._moved[address] = rest
        return [message]

    def request(self, closing: Iterable[bytes] = ()) -> None:
        """Reset all that has moved so far, and send `closing` after the last of it."""
        self._requested = dict(self._moved)
        self._closing += closing

    def inherit(self, owed: Iterable[bytes], now_s: float) -> None:
        """Request the resets that another `Resets` owed, whose notes have only just been ended."""
        for message in owed:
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

    def _hold(self, channel: int, key: int, is_down: bool, now_s: float) -> None:
        if is_down:
            self._held.add((channel, key))
        elif (channel, key) in self._held:
            self._held.remove((channel, key))
            for each in range(16) if (channel, key) == (_MPE_MASTER, _PEDAL) else [channel]:
                self._released_s[each] = now_s

    def _quiet_at_s(self, channel: int) -> float:
        is_held = any(each == channel for each, _ in self._held)
        if is_held or (_MPE_MASTER, _PEDAL) in self._held:
            return math.inf
        return self._released_s[channel] + RELEASE_S
