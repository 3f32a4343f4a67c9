"""Who can reach a run: `--lan` and `--allow`."""

import asyncio
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network
from typing import Self

import ifaddr

from ..errors import UserError

LOOPBACK = "127.0.0.1"
_EVERY_INTERFACE = "0.0.0.0"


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

    @property
    def is_lan(self) -> bool:
        return self.bind != LOOPBACK

    def allows(self, host: str) -> bool:
        if not self.allowed or host == LOOPBACK or host in self.lan_hosts:
            return True
        return any(IPv4Address(host) in network for network in self.allowed)


LOCAL = Reach()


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
