"""The OSC socket: commands in, and state out to whoever has sent one."""

import asyncio
import socket
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from typing import TypeAlias

from pythonosc.osc_packet import OscPacket

from ...engine.parameter import ParameterError
from ..errors import UserError, reason
from ..live.session import Session
from ..live.state import Change
from ..network import LOCAL, Reach
from .commands import COMMANDS, SYNC, Arguments, is_pressed
from .feedback import STATE_ROOT, feedback

Address: TypeAlias = tuple[str, int]

_LOOPBACK = "127.0.0.1"
_MAX_PACKET_BYTES = 4096  # Many times the longest command. It also bounds the nesting of bundles.
_MAX_CLIENTS = 8


@dataclass(frozen=True)
class OscPorts:
    listen: int
    reply: int  # TouchOSC listens on a port of its own, not on the one that it sends from.
    watchers: tuple[Address, ...] = ()  # They get the state without asking.


def parse_watcher(text: str) -> Address:
    """The address in HOST:PORT. A name is looked up now, so that no note waits for it."""
    host, _, port = text.strip().rpartition(":")
    if not (host and port.isdecimal() and len(port) <= 5 and 0 < int(port) < 2**16):
        raise UserError(f'--osc-send takes HOST:PORT, as in 127.0.0.1:9000, not "{text:.60}".')
    try:
        return socket.gethostbyname(host), int(port)
    except (OSError, UnicodeError) as error:
        raise UserError(f'--osc-send cannot find "{host:.60}". Give its IPv4 address.') from error


@asynccontextmanager
async def osc_server(
    session: Session, ports: OscPorts, reach: Reach = LOCAL
) -> AsyncIterator[None]:
    loop = asyncio.get_running_loop()
    # A socket that is bound to loopback cannot send beyond it, so replies have their own.
    with _udp_socket() as incoming, _udp_socket() as outgoing:
        server = _Server(session, ports, incoming, outgoing)
        try:
            incoming.bind((reach.bind, ports.listen))
        except OSError as error:
            session.say(
                f"OSC control is off: port {ports.listen} did not open ({reason(error)}). "
                "Choose another with --osc-port."
            )
        else:
            loop.add_reader(incoming, server.receive)
            port = incoming.getsockname()[1]
            session.say(f"OSC listens on {_LOOPBACK}:{port}, and replies to port {ports.reply}.")
        server.send(feedback(None, session.state), ports.watchers)
        unwatch = session.changes.watch(server.on_change)
        try:
            yield
        finally:
            unwatch()
            loop.remove_reader(incoming)


def _udp_socket() -> socket.socket:
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.setblocking(False)
    return udp


class _Server:
    def __init__(
        self, session: Session, ports: OscPorts, incoming: socket.socket, outgoing: socket.socket
    ) -> None:
        self._session = session
        self._ports = ports
        self._incoming = incoming
        self._outgoing = outgoing
        self._clients: list[Address] = []

    def receive(self) -> None:
        """One packet a turn of the loop, so that a flood cannot starve the rest of the host."""
        try:
            packet, (host, _) = self._incoming.recvfrom(_MAX_PACKET_BYTES)
        except OSError:
            return
        try:
            messages = [timed.message for timed in OscPacket(packet).messages]
        except Exception:  # python-osc lets errors of many kinds escape.
            self._session.say("Ignored a packet that is not OSC.")
            return
        for message in messages:
            if not message.address.startswith(STATE_ROOT):  # Answering an echo would never end.
                self._obey(message.address, message.params, (host, self._ports.reply))

    def on_change(self, change: Change) -> None:
        if clients := {*self._clients, *self._ports.watchers}:
            self.send(feedback(change.before, change.after), clients)

    def send(self, packets: Iterable[bytes], clients: Iterable[Address]) -> None:
        for packet in packets:
            for client in clients:
                with suppress(OSError):  # A client that has gone is no reason to stop.
                    self._outgoing.sendto(packet, client)

    def _obey(self, address: str, arguments: Arguments, client: Address) -> None:
        is_new = client not in self._clients
        if is_new:
            self._clients = [*self._clients, client][-_MAX_CLIENTS:]
            self.send(feedback(None, self._session.state), [client])
        try:
            if address in COMMANDS:
                COMMANDS[address](self._session, arguments, client)
            elif address != SYNC:
                raise UserError("There is no such address.")
            elif is_pressed(arguments) and not is_new:
                self.send(feedback(None, self._session.state), [client])
        except (UserError, ParameterError) as error:
            self._session.say(f"Ignored OSC {address:.60}. {error}")
