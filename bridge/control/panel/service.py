"""The panel as a service of the host. It costs nothing until a browser asks for it."""

import asyncio
import importlib
import io
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from ...live.session import Session
from ...tasks import running
from ..lan import visitor_at
from .access_control import AccessControl

_PAGE_LOAD_S = 5.0  # The demo plays after this, even if the page never connects.


@asynccontextmanager
async def panel(
    session: Session, access: AccessControl, *, is_demo: bool = False
) -> AsyncIterator[None]:
    """The demo offers no other devices, and lets a page on its way see the first note."""
    has_page, demo = asyncio.Event(), None
    if is_demo:
        from .demo_replay import DemoReplay

        demo = DemoReplay(session)
        session.audio_reports.subscribe(demo.on_audio)

    async def serve() -> None:
        await visitor_at(access.socket)
        # aiohttp takes a third of a second to load, for which OSC must not stand still.
        await asyncio.to_thread(importlib.import_module, ".server", __package__)
        from .server import Server

        await Server(session, access, has_page, demo).serve()

    try:
        async with running(serve()):
            if is_demo and access.has_visitor():
                with suppress(TimeoutError):
                    await asyncio.wait_for(has_page.wait(), _PAGE_LOAD_S)
            yield
    finally:
        access.socket.close()


def invitation(access: AccessControl) -> str:
    """For the terminal alone: a session's notices also go to OSC senders, who need no token."""
    text = io.StringIO()
    print(f"The panel is at {access.url}", file=text)
    if access.lan_url:
        print(f"On a phone or a tablet, open {access.lan_url}", file=text)
        if sys.stdout.isatty():
            import segno

            segno.make_qr(access.lan_url).terminal(text, border=2, compact=True)
    return text.getvalue()
