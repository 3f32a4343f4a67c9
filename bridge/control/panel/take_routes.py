"""The list of takes, their files, and what the page draws of them."""

import asyncio
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from ...errors import UserError
from ...live.session import Session
from ...takes import take_list
from ...takes.folder import SETTINGS
from .take_data import TakeData

MOST_LISTED = 50


def take_routes(session: Session) -> list[web.RouteDef]:
    take_data = TakeData()

    async def listing(_: web.Request) -> web.Response:
        if not (takes := session.state.takes):
            return web.json_response({"folder": "", "takes": []})
        found = await asyncio.to_thread(take_list.newest, takes.folder, MOST_LISTED)
        rows = [each._asdict() for each in found]
        return web.json_response({"folder": str(takes.folder), "takes": rows})

    async def file_of(request: web.Request) -> Path:
        takes = session.state.takes
        take, file = request.match_info["take"], request.match_info["file"]
        path = (
            await asyncio.to_thread(take_list.file_of, takes.folder, take, file) if takes else None
        )
        if not path:
            raise web.HTTPNotFound(text="There is no such take. It may have been moved.")
        return path

    async def download(request: web.Request) -> web.StreamResponse:
        path = await file_of(request)
        name = quote(f"{path.parent.name}-{path.name}", safe="")
        return web.FileResponse(
            path, headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
        )

    async def score(request: web.Request) -> web.StreamResponse:
        path = await file_of(request)
        if path.name == SETTINGS:
            raise web.HTTPNotFound(text="Only MIDI and audio can be drawn.")
        try:
            return web.FileResponse(await take_data.of(path))
        except UserError as error:
            raise web.HTTPUnprocessableEntity(text=str(error)) from error

    return [
        web.get("/takes", listing),
        web.get("/takes/{take:[^/]+}/{file}", download),
        web.get("/takes/{take:[^/]+}/{file}/score", score),
    ]
