"""Who can reach a run: this computer alone, or also others, by `--lan` or the panel's switch."""

import asyncio
import socket
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, replace
from ipaddress import IPv4Address, IPv4Network
from typing import Self

import ifaddr

from ..errors import UserError
from ..live.session import Session
from ..live.state import Change
from ..live.topic import Topic
from ..tasks import running

LOOPBACK = "127.0.0.1"
_EVERY_INTERFACE = "0.0.0.0"
_ADDRESS_CHECK_S = 3.0  # The computer may join the tablet's network later, or move to another.


@dataclass(frozen=True)
class Reach:
    bind: str = LOOPBACK
    lan_hosts: tuple[str, ...] = ()  # This computer's addresses, to print and to advertise on.
    allowed: tuple[IPv4Network, ...] = ()  # With none, every sender is.

    @classmethod
    def from_flags(cls, lan: bool, allow: Iterable[str]) -> Self:
        allowed = tuple(map(_network, allow))
        if allowed and not lan:
            raise UserError("Without --lan no other device is heard, so --allow needs --lan.")
        return cls(_EVERY_INTERFACE, lan_hosts(), allowed) if lan else cls()

    def opened(self) -> "Reach":
        """With others let in, at the addresses that this computer has now."""
        return replace(self, bind=_EVERY_INTERFACE, lan_hosts=lan_hosts())

    def closed(self) -> "Reach":
        return Reach(allowed=self.allowed)

    @property
    def is_lan(self) -> bool:
        return self.bind != LOOPBACK

    def is_this_computer(self, host: str) -> bool:
        return host == LOOPBACK or host in self.lan_hosts

    def allows(self, host: str) -> bool:
        if not self.is_lan:  # A connection may have outlasted the switch.
            return host.startswith("127.")
        if not self.allowed or self.is_this_computer(host):
            return True
        return any(IPv4Address(host) in network for network in self.allowed)


LOCAL = Reach()


@asynccontextmanager
async def lan_switch(
    session: Session,
    reach: Reach,
    changes: Topic[Reach],
    opened: Callable[[Reach], Reach] = Reach.opened,
) -> AsyncIterator[None]:
    """Publish the reach whenever the `lan` preference or this computer's addresses change it."""
    was_switched = asyncio.Event()

    def on_change(change: Change) -> None:
        if change.after.preferences.lan != change.before.preferences.lan:
            was_switched.set()

    async def follow() -> None:
        last = reach
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_ADDRESS_CHECK_S if last.is_lan else None):
                    await was_switched.wait()
            was_switched.clear()
            wants_lan = session.state.preferences.lan
            now = await asyncio.to_thread(opened, last) if wants_lan else last.closed()
            if now != last and wants_lan == session.state.preferences.lan:
                changes.publish(last := now)

    unsubscribe = session.changes.subscribe(on_change)
    try:
        async with running(follow()):
            yield
    finally:
        unsubscribe()


def lan_hosts() -> tuple[str, ...]:
    """The likeliest first: 192.168 is a home's Wi-Fi, and 169.254 a cable with no router."""
    found = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
    hosts = {host for host in found if isinstance(host, str) and not host.startswith("127.")}
    ranked = (
        (not host.startswith("192.168."), host.startswith("169.254."), host) for host in hosts
    )
    return tuple(host for *_, host in sorted(ranked))


async def visitor_at(listening: socket.socket) -> None:
    """Wait until a connection is queued, and leave it there."""
    loop, has_come = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(listening, has_come.set)
    try:
        await has_come.wait()
    finally:
        loop.remove_reader(listening)


def _network(text: str) -> IPv4Network:
    try:
        return IPv4Network(text.strip(), strict=False)
    except ValueError:
        raise UserError(
            "--allow takes an IPv4 address or network, as in 192.168.1.23 or 192.168.1.0/24, "
            f'not "{text:.60}".'
        ) from None
