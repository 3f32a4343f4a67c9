"""OSC as a service of the host: commands in, state out, OSCQuery, and the advertisement."""

import asyncio
import importlib
import socket
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from typing import Self

from ...errors import UserError, reason
from ...live.session import Session
from ...live.state import OscOpened
from ...live.topic import Topic
from ...tasks import running
from ..lan import LOCAL, LOOPBACK, Reach, visitor_at
from .reader import PacketReader
from .subscriber import Address
from .subscribers import Subscribers

_FIRST_PORT, _FIRST_REPLY_PORT = 8000, 9000
_RECEIVE_BUFFER_BYTES = 1 << 20  # The system may grant less.


@dataclass(frozen=True)
class OscPorts:
    listen: int
    reply: int  # TouchOSC listens on a port of its own, not on the one that it sends from.
    watchers: tuple[Address, ...] = ()  # They get the state without asking.

    @classmethod
    def of_player(
        cls, player: int, listen: int | None, reply: int | None, watchers: Iterable[str] = ()
    ) -> Self:
        """Those that are not given are the usual ones for that player on this computer."""
        return cls(
            _FIRST_PORT + player - 1 if listen is None else listen,
            reply or _FIRST_REPLY_PORT + player - 1,
            tuple(map(_parse_watcher, watchers)),
        )


def _parse_watcher(text: str) -> Address:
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
    session: Session, ports: OscPorts, reach: Reach = LOCAL, changes: Topic[Reach] | None = None
) -> AsyncIterator[None]:
    """At each of the reach's `changes` it listens afresh, on the same port."""
    async with AsyncExitStack() as stack:
        incoming = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        port = _bind(incoming, session, reach, ports.listen)
        watchers = (each for each in ports.watchers if _is_elsewhere(each, reach, port))
        subscribers = Subscribers(session, watchers)
        stack.callback(subscribers.close)
        stack.callback(session.changes.subscribe(subscribers.on_change))
        stack.callback(session.audio_reports.subscribe(subscribers.on_audio))
        await stack.enter_async_context(running(subscribers.run()))
        listening = await stack.enter_async_context(AsyncExitStack())
        listening.enter_context(incoming)
        if port:
            await _listen(listening, incoming, session, subscribers, reach, ports.reply)

        async def follow(reaches: asyncio.Queue[Reach]) -> None:
            while True:
                now = await reaches.get()
                await listening.aclose()
                subscribers.keep_only(now.allows)
                incoming = listening.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                if _bind(incoming, session, now, port or ports.listen):
                    await _listen(listening, incoming, session, subscribers, now, ports.reply)

        if changes:
            reaches: asyncio.Queue[Reach] = asyncio.Queue()
            stack.callback(changes.subscribe(reaches.put_nowait))
            await stack.enter_async_context(running(follow(reaches)))
        yield


async def _listen(
    stack: AsyncExitStack,
    incoming: socket.socket,
    session: Session,
    subscribers: Subscribers,
    reach: Reach,
    reply_port: int,
) -> None:
    """Take commands and queries, and advertise them, until the stack is left."""
    port = incoming.getsockname()[1]

    def reply_address(host: str) -> Address | None:
        return (host, reply_port) if _is_elsewhere((host, reply_port), reach, port) else None

    reader = PacketReader(session, subscribers, reach.allows, reply_address)
    reader.start(incoming)
    stack.callback(reader.stop, incoming)
    queries = stack.enter_context(_query_socket(reach, port))
    query_port = queries.getsockname()[1]
    await stack.enter_async_context(running(_answer_queries(queries, subscribers, reach, port)))
    session.osc_opened(OscOpened(port, reply_port))
    _say_where(session, reach, port, reply_port, query_port)
    if reach.lan_hosts:
        services = {"_osc._udp": port, "_oscjson._tcp": query_port}
        await stack.enter_async_context(running(_advertise(session, reach, services)))


def _is_elsewhere(address: Address, reach: Reach, own_port: int | None) -> bool:
    """Feedback that came back to the server's own socket would be obeyed."""
    host, port = address
    return port != own_port or not (host.startswith("127.") or host in reach.lan_hosts)


async def _advertise(session: Session, reach: Reach, services: dict[str, int]) -> None:
    """zeroconf is slow to load, and the switch may be pressed in the middle of a song."""
    await asyncio.to_thread(importlib.import_module, ".discovery", __package__)
    from .discovery import advertise

    await advertise(reach.lan_hosts, services, session.say)


def _bind(incoming: socket.socket, session: Session, reach: Reach, port: int) -> int | None:
    try:
        incoming.bind((reach.bind, port))
    except OSError as error:
        problem = f"port {port} did not open ({reason(error)}). Choose another with --osc-port."
        session.osc_opened(None, problem)
        session.warn(f"OSC control is off: {problem}")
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
        session.say("This computer is on no network. Join the tablet's.")
