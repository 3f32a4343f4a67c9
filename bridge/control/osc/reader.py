"""Reads the OSC socket in batches, so that a flood cannot starve the rest of the host."""

import asyncio
import socket
import time
from collections import deque
from collections.abc import Callable

from ...errors import UserError
from ...live.session import Session
from .dispatcher import ROOT, SYNC, Dispatcher, is_pressed
from .feedback import STATE
from .packets import Message, unpack
from .subscriber import Address
from .subscribers import Subscribers

REFUSALS_PER_S = 20  # A fader on a wrong address must not flood the other controllers.
WORK_S, REST_S = 0.004, 0.002  # The longest batch, and the pause after each.

_TRICKLE_S = 0.01  # Messages this far apart need no pause, which would cost more than they do.
_LARGEST_DATAGRAM = 2**16


class PacketReader:
    def __init__(
        self,
        session: Session,
        subscribers: Subscribers,
        allows: Callable[[str], bool],
        reply_address: Callable[[str], Address | None],
    ) -> None:
        self._session = session
        self._subscribers = subscribers
        self._allows = allows
        self._reply_address = reply_address
        self._dispatcher = Dispatcher(session, self._refuse)
        self._waiting: deque[tuple[Message, str]] = deque()  # The rest of one packet.
        self._refusals_s: deque[float] = deque(maxlen=REFUSALS_PER_S)
        self._has_named_a_stranger = False
        self._batch_ended_s = 0.0
        self._pause: asyncio.TimerHandle | None = None

    def start(self, incoming: socket.socket) -> None:
        asyncio.get_running_loop().add_reader(incoming, self._read_batch, incoming)
        if self._waiting:
            self._read_batch(incoming)

    def stop(self, incoming: socket.socket) -> None:
        asyncio.get_running_loop().remove_reader(incoming)
        if self._pause:
            self._pause.cancel()

    def _read_batch(self, incoming: socket.socket) -> None:
        is_flood = time.monotonic() < self._batch_ended_s + _TRICKLE_S
        end_s = time.monotonic() + WORK_S
        try:
            while time.monotonic() < end_s:
                if self._waiting:
                    self._dispatch(*self._waiting.popleft())
                elif not self._read_packet(incoming):
                    break
            self._dispatcher.flush()
        finally:
            self._batch_ended_s = time.monotonic()
            if is_flood or self._waiting or self._batch_ended_s >= end_s:
                self.stop(incoming)
                self._pause = asyncio.get_running_loop().call_later(REST_S, self.start, incoming)

    def _read_packet(self, incoming: socket.socket) -> bool:
        try:
            packet, (host, _) = incoming.recvfrom(_LARGEST_DATAGRAM)
        except OSError:
            return False
        if self._allows(host):
            try:
                self._waiting.extend((message, host) for message in unpack(packet))
            except UserError as error:
                self._refuse("packet", error)
        elif not self._has_named_a_stranger:  # Once, so that it cannot drown other notices.
            self._has_named_a_stranger = True
            self._session.warn(f"Ignoring OSC from {host}, which --allow does not name.")
        return True

    def _dispatch(self, message: Message, host: str) -> None:
        if message.address.startswith(ROOT + STATE):  # Answering an echo would never end.
            return
        reply_address = self._reply_address(host)
        client = reply_address and self._subscribers.admit(reply_address)
        address = message.address.removeprefix(ROOT)
        if not message.address.startswith(f"{ROOT}/"):
            self._refuse(message.address, UserError(f"Addresses begin with {ROOT}/."))
        elif self._dispatcher.dispatch(address, message.arguments, client or host) and client:
            client.moved(address)
            if address == SYNC and is_pressed(message.arguments):
                self._subscribers.sync(client)

    def _refuse(self, what: str, error: Exception) -> None:
        now_s = time.monotonic()
        if len(self._refusals_s) < REFUSALS_PER_S or now_s > self._refusals_s[0] + 1:
            self._refusals_s.append(now_s)
            self._session.warn(f"Ignored OSC {what:.60}. {error}")
