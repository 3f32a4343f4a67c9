"""Tells the local network where pitchwire is, so that a controller can list it."""

import asyncio
import re
import socket
from collections.abc import Callable, Mapping, Sequence

from zeroconf import Error, ServiceInfo
from zeroconf.asyncio import AsyncZeroconf


async def advertise(
    hosts: Sequence[str], ports: Mapping[str, int], say: Callable[[str], None]
) -> None:
    """Announce each service, such as "_osc._udp", on the interfaces of `hosts` until cancelled."""
    computer = re.sub(r"[^A-Za-z0-9]+", "-", socket.gethostname().partition(".")[0])[:30]
    services = [
        ServiceInfo(
            f"{kind}.local.",
            f"pitchwire on {computer}.{kind}.local.",
            port=port,
            server=f"pitchwire-{computer}.local.",  # The computer's own name is the system's.
            parsed_addresses=list(hosts),
        )
        for kind, port in ports.items()
    ]
    try:
        async with AsyncZeroconf(interfaces=list(hosts)) as zeroconf:
            for service in services:
                announcing = await zeroconf.async_register_service(service, allow_name_change=True)
                await announcing  # Left to itself, it would go on after a quick exit's goodbye.
            await asyncio.Event().wait()
    except (OSError, Error, RuntimeError) as error:
        say(f"Controllers will not list pitchwire, so type its host and ports. ({error!r})")
