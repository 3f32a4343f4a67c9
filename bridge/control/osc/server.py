"""OSC as a service of the host: commands in, state out, OSCQuery, and the advertisement."""

import asyncio
import importlib
import socket
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass

from ...errors import UserError, reason
from ...live.session import Session
from ...live.state import OscOpened
from ...tasks import running
from ..lan import LOCAL, LOOPBACK, Reach, visitor_at
from .reader import PacketReader
from .subscriber import Address
from .subscribers import Subscribers

_RECEIVE_BUFFER_BYTES = 1 << 20  # The system may grant less.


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
    async with AsyncExitStack() as stack:
        incoming = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        port = _bind(incoming, session, reach, ports.listen)

        def is_elsewhere(address: Address) -> bool:
            """Feedback that came back to this socket would be obeyed."""
            host, its_port = address
            return its_port != port or not (host.startswith("127.") or host in reach.lan_hosts)

        def reply_address(host: str) -> Address | None:
            return (host, ports.reply) if is_elsewhere((host, ports.reply)) else None

        subscribers = Subscribers(session, filter(is_elsewhere, ports.watchers))
        stack.callback(subscribers.close)
        stack.callback(session.changes.subscribe(subscribers.on_change))
        stack.callback(session.audio_reports.subscribe(subscribers.on_audio))
        await stack.enter_async_context(running(subscribers.run()))
        if port:
            reader = PacketReader(session, subscribers, reach.allows, reply_address)
            reader.start(incoming)
            stack.callback(reader.stop, incoming)
            listening = stack.enter_context(_query_socket(reach, port))
            query_port = listening.getsockname()[1]
            answering = _answer_queries(listening, subscribers, reach, port)
            await stack.enter_async_context(running(answering))
            session.osc_opened(OscOpened(port, ports.reply))
            _say_where(session, reach, port, ports.reply, query_port)
            if reach.lan_hosts:
                from .discovery import advertise

                services = {"_osc._udp": port, "_oscjson._tcp": query_port}
                advertising = advertise(reach.lan_hosts, services, session.say)
                await stack.enter_async_context(running(advertising))
        yield


def _bind(incoming: socket.socket, session: Session, reach: Reach, port: int) -> int | None:
    try:
        incoming.bind((reach.bind, port))
    except OSError as error:
        problem = f"port {port} did not open ({reason(error)}). Choose another with --osc-port."
        session.osc_opened(None, problem)
        session.say(f"OSC control is off: {problem}")
        return None
    incoming.setblocking(False)
    incoming.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER_BYTES)
    return int(incoming.getsockname()[1])


def _query_socket(reach: Reach, osc_port: int) -> socket.socket:
    try:
        return socket.create_server((reach.bind, osc_port))
    except OSError:
        return socket.create_server((reach.bind, 0))


async def _answer_queries(
    listening: socket.socket, subscribers: Subscribers, reach: Reach, osc_port: int
) -> None:
    """aiohttp is slow to load, so that waits for the first query."""
    await visitor_at(listening)
    await asyncio.to_thread(importlib.import_module, ".query", __package__)
    from .query import serve_queries

    await serve_queries(listening, subscribers.view, reach, osc_port)


def _say_where(session: Session, reach: Reach, port: int, reply: int, query_port: int) -> None:
    host = next(iter(reach.lan_hosts), LOOPBACK)
    if query_port != port:
        session.say(f"OSCQuery is at http://{host}:{query_port}, since TCP port {port} is in use.")
    session.say(f"OSC listens on {host}:{port}, and replies to port {reply}.")
    if port == reply:
        session.say("A controller on this computer gets no replies. Change --osc-reply-port.")
    if reach.lan_hosts:
        hosts = " or ".join(reach.lan_hosts)
        session.say(f"In TouchOSC, type Host {hosts}, Send Port {port}, Receive Port {reply}.")
    elif reach.is_lan:
        session.say("This computer is on no network. Join the tablet's, and start again.")
