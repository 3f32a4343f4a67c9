"""The panel as a service of the host. It costs nothing until a browser asks for it."""

import asyncio
import importlib
import io
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from ..live.session import Session
from .door import Door
from .osc_state import OscState

_PAGE_LOAD_S = 5.0


@asynccontextmanager
async def panel(session: Session, door: Door, *, is_demo: bool = False) -> AsyncIterator[None]:
    """Enter it before OSC, whose start it watches.

    The demo offers no other devices, and lets a page that is on its way see the first note.
    """
    has_page, osc = asyncio.Event(), OscState()

    async def serve() -> None:
        await _visitor_at(door)
        # aiohttp takes a third of a second to load, for which OSC must not stand still.
        await asyncio.to_thread(importlib.import_module, ".server", __package__)
        from .server import Server

        await Server(session, door, osc, has_page, is_demo).serve()

    with door.socket:
        unwatch = session.changes.watch(osc.follow)
        serving = asyncio.create_task(serve())
        try:
            if is_demo and door.has_visitor():
                with suppress(TimeoutError):
                    await asyncio.wait_for(has_page.wait(), _PAGE_LOAD_S)
            yield
        finally:
            unwatch()
            serving.cancel()
            with suppress(asyncio.CancelledError):
                await serving


def invitation(door: Door) -> str:
    """For the terminal alone: a session's notices also go to OSC senders, who need no token."""
    text = io.StringIO()
    print(f"The panel is at {door.url}", file=text)
    if door.lan_url:
        print(f"On a phone or a tablet, open {door.lan_url}", file=text)
        if sys.stdout.isatty():
            import segno

            segno.make_qr(door.lan_url).terminal(text, border=2, compact=True)
    return text.getvalue().rstrip("\n")


async def _visitor_at(door: Door) -> None:
    loop, has_come = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(door.socket, has_come.set)
    try:
        await has_come.wait()
    finally:
        loop.remove_reader(door.socket)
