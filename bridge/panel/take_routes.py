"""The list of takes, and their files."""

import asyncio
from urllib.parse import quote

from aiohttp import web

from ..live.session import Session
from ..takes import shelf

MOST_LISTED = 50


def take_routes(session: Session) -> list[web.RouteDef]:
    async def listing(_: web.Request) -> web.Response:
        if not (takes := session.state.takes):
            return web.json_response({"folder": "", "takes": []})
        found = await asyncio.to_thread(shelf.newest, takes.folder, MOST_LISTED)
        rows = [each._asdict() for each in found]
        return web.json_response({"folder": str(takes.folder), "takes": rows})

    async def download(request: web.Request) -> web.StreamResponse:
        takes = session.state.takes
        take, file = request.match_info["take"], request.match_info["file"]
        path = await asyncio.to_thread(shelf.file_of, takes.folder, take, file) if takes else None
        if not path:
            raise web.HTTPNotFound(text="There is no such take. It may have been moved.")
        name = quote(f"{take}-{file}", safe="")
        return web.FileResponse(
            path, headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
        )

    return [web.get("/takes", listing), web.get("/takes/{take:[^/]+}/{file}", download)]
