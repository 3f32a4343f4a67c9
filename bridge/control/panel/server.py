"""The web server: the page's files, and one WebSocket for each open page."""

import asyncio
import logging
from contextlib import closing, suppress

from aiohttp import web
from aiohttp.typedefs import Handler

from ...errors import UserError
from ...live.session import Session
from .access_control import AccessControl
from .demo_replay import DemoReplay
from .note_feed import Mute
from .page import Page, Shared
from .setup import Setup
from .static_files import static_files, static_response
from .tablet_routes import tablet_routes
from .take_routes import take_routes
from .uploads import MOST_UPLOAD_BYTES, Uploads

MOST_PAGES = 8  # Each costs the host an update many times a second.
MOST_MESSAGE_BYTES = 4096  # Far more than a command with a device's name.
_MOST_CONNECTIONS = 96  # A browser loads a page over six.
_IDLE_CONNECTION_S = 5.0  # A page has its files by then.
_PING_S = 20.0  # A phone that has left the network gives up its place.
_CLOSING_S = 0.25  # A page that does not answer must not hold up the exit.

_HEADERS = {
    # Safari does not count a WebSocket as 'self', so its address is spelt out.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; media-src 'self' blob:; connect-src 'self' ws://{host}; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}

# A malformed request gets its answer, and no traceback lands in the player's terminal.
_LOG = logging.getLogger(__name__)
_LOG.addHandler(logging.NullHandler())


class Server:
    def __init__(
        self,
        session: Session,
        access: AccessControl,
        has_page: asyncio.Event,
        demo: DemoReplay | None,
    ) -> None:
        self._session = session
        self._access = access
        self._has_page = has_page
        self._demo = demo
        facts = {
            "is_demo": bool(demo),
            "most_upload_bytes": MOST_UPLOAD_BYTES,
        }
        self._uploads = Uploads(session)
        self._shared = Shared(session, facts, self._uploads, Mute(), demo)
        self._sockets: dict[web.WebSocketResponse, asyncio.Transport | None] = {}
        self._files = static_files()

    async def serve(self) -> None:
        """Until it is cancelled."""
        app = web.Application(middlewares=[self._guard], client_max_size=MOST_MESSAGE_BYTES)
        app.add_routes(web.get(address, self._file) for address in self._files)
        app.add_routes([web.get("/socket", self._socket), *tablet_routes(self._access)])
        app.add_routes(take_routes(self._session))
        app.add_routes(
            [web.post("/takes", self._uploads.receive), web.get("/phrase.wav", self._phrase)]
        )
        app.on_response_prepare.append(self._add_headers)
        self._runner = web.AppRunner(
            app,
            access_log=None,
            logger=_LOG,
            keepalive_timeout=_IDLE_CONNECTION_S,
            shutdown_timeout=_CLOSING_S,
        )
        await self._runner.setup()
        try:
            while True:
                await self._listen()
        finally:
            with suppress(TimeoutError):
                goodbyes = asyncio.gather(*(each.close() for each in self._sockets))
                await asyncio.wait_for(goodbyes, _CLOSING_S)
            await self._uploads.close()
            await self._runner.cleanup()

    async def _listen(self) -> None:
        """Until others are let in or shut out. The pages on this computer stay connected."""
        assert self._runner.server
        loop, access = asyncio.get_running_loop(), self._access
        with closing(await loop.create_server(self._connection, sock=access.socket)):
            await access.must_listen_again.wait()
        for each in self._runner.server.connections:
            peer = each.transport and each.transport.get_extra_info("peername")
            if peer and not access.reach.is_this_computer(peer[0]):
                each.force_close()
        try:
            access.listen_again()
        except UserError as error:
            self._session.set_preferences({"lan": False})
            self._session.warn(str(error))

    def _connection(self) -> asyncio.Protocol:
        """At the limit, the oldest that never became a page makes room."""
        assert self._runner.server
        waiting = [
            each
            for each in self._runner.server.connections
            if each.transport and each.transport not in self._sockets.values()
        ]
        for each in waiting[:-_MOST_CONNECTIONS]:
            each.force_close()
        return self._runner.server()

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Every route but the page's own files needs the token."""
        host = request.headers.get("Host", "")
        if not (request.remote and self._access.reach.allows(request.remote)):
            raise web.HTTPForbidden(text="--allow does not name this device.")
        if not self._access.knows_host(host):
            raise web.HTTPForbidden(text="Open the panel by the address that pitchwire printed.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="Other sites cannot use the panel.")
        has_token = self._access.accepts_token(request.query.get("token", ""))
        if not has_token and request.path not in self._files:
            raise web.HTTPForbidden(
                text="This link lacks the right token. Scan the QR code in Set-up, click "
                "pitchwire's icon, or open the whole address that it printed."
            )
        return await handler(request)

    async def _add_headers(self, request: web.Request, response: web.StreamResponse) -> None:
        host = request.host if self._access.knows_host(request.host) else "localhost"
        response.headers.update({name: text.format(host=host) for name, text in _HEADERS.items()})

    async def _file(self, request: web.Request) -> web.Response:
        return await static_response(self._files[request.path])

    async def _phrase(self, _: web.Request) -> web.Response:
        if not self._demo:
            raise web.HTTPNotFound(text="Only the demo has a phrase.")
        return web.Response(body=self._demo.wav, content_type="audio/wav")

    async def _socket(self, request: web.Request) -> web.StreamResponse:
        if len(self._sockets) >= MOST_PAGES:
            raise web.HTTPServiceUnavailable(
                text=f"{MOST_PAGES} panels are open already. Close one, and this one will connect."
            )
        socket = web.WebSocketResponse(
            max_msg_size=MOST_MESSAGE_BYTES, compress=False, heartbeat=_PING_S, timeout=_CLOSING_S
        )
        if not socket.can_prepare(request):  # A page asks like this why it could not connect.
            return web.Response(status=204)
        self._sockets[socket] = request.transport
        try:
            await socket.prepare(request)
            self._has_page.set()
            is_local = self._access.reach.is_this_computer(request.remote or "")
            setup = Setup(self._session, self._access, is_local=is_local, is_demo=bool(self._demo))
            await Page(self._shared, setup, socket).serve()
        finally:
            del self._sockets[socket]
        return socket
