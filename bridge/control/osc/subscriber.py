"""One receiver of feedback: what is queued for it, and how much it may be sent."""

import errno
import platform
import socket
import time
from collections.abc import Callable, Iterable
from typing import TypeAlias

from .dispatcher import FADER, PARAM, ROOT
from .feedback import METERS, View
from .packets import pack

Address: TypeAlias = tuple[str, int]

PACED_PER_TICK = 50  # The whole state takes a few ticks, so that no tablet gets it in one burst.
AT_ONCE_PER_TICK = 20  # More news than any playing makes.
# How long a control must rest before it is sent back to whoever moved it. A finger may pause on a
# fader, while a script that sets a parameter wants to know what came of it.
REST_S = {FADER: 2.0, PARAM: 0.2}
_SEND_BUFFER_BYTES = 1 << 17  # Room for a tick's packets, whatever the system's default.


class Subscriber:
    def __init__(self, address: Address, view: View, warn: Callable[[str], None]) -> None:
        self._address = address
        self._view = view
        self._warn, self._has_warned = warn, False
        # In a shared socket, packets for a sleeping tablet would fill the buffer of all.
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
        self._queued = dict.fromkeys(view)  # A set that keeps its order.
        self._held_until_s: dict[str, float] = {}
        self._at_once_left = AT_ONCE_PER_TICK

    def queue(self, addresses: Iterable[str]) -> None:
        """Their latest values go at a coming tick."""
        self._queued.update(dict.fromkeys(addresses))

    def tell(self, address: str) -> None:
        if self._at_once_left:
            self._at_once_left -= 1
            self._send(address)
        else:
            self.queue([address])

    def moved(self, address: str) -> None:
        for kind, rest_s in REST_S.items():
            if address.startswith(kind):
                self._held_until_s[address] = time.monotonic() + rest_s
                self._queued[address] = None  # The value may have been rounded, clamped or refused.

    def release(self, addresses: Iterable[str]) -> None:
        for address in addresses:
            self._held_until_s.pop(address, None)

    def tick(self) -> None:
        self._at_once_left = AT_ONCE_PER_TICK
        now_s = time.monotonic()
        free = [each for each in self._queued if self._held_until_s.get(each, now_s) <= now_s]
        free.sort(key=lambda each: each not in METERS)  # A peak is gone by the next tick.
        for address in free[:PACED_PER_TICK]:
            self._send(address)

    def close(self) -> None:
        self._socket.close()

    def _send(self, address: str) -> None:
        self._queued.pop(address, None)
        try:
            self._socket.sendto(pack(ROOT + address, self._view[address]), self._address)
        except OSError as error:  # A client that has gone is no reason to stop.
            may_be_denied = error.errno == errno.EHOSTUNREACH and platform.system() == "Darwin"
            if may_be_denied and not self._has_warned:
                self._has_warned = True
                self._warn(
                    f"Replies do not reach {self._address[0]}. If it is awake, open System "
                    "Settings, Privacy & Security, Local Network, and allow pitchwire or your "
                    "terminal."
                )
