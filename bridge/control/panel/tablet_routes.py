"""What a tablet needs from the panel: the QR code of its address, and the TouchOSC layout."""

import asyncio
import io

import segno
from aiohttp import web

from ..touchosc import LAYOUT_FILE
from .access_control import AccessControl


def tablet_routes(access: AccessControl) -> list[web.RouteDef]:
    async def code(_: web.Request) -> web.Response:
        if not access.lan_url:
            raise web.HTTPNotFound(text="There is a QR code only while a tablet is let in.")
        picture = io.BytesIO()
        made = await asyncio.to_thread(segno.make_qr, access.lan_url)
        made.save(picture, kind="svg", scale=8, light="white")
        return web.Response(body=picture.getvalue(), content_type="image/svg+xml")

    async def layout(_: web.Request) -> web.Response:
        return web.Response(
            body=await asyncio.to_thread(LAYOUT_FILE.read_bytes),
            headers={"Content-Disposition": f'attachment; filename="{LAYOUT_FILE.name}"'},
        )

    return [web.get("/code.svg", code), web.get("/pitchwire.tosc", layout)]
