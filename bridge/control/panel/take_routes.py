"""Every route of takes. Here are those of their files, and of what the page draws of them."""

import asyncio
from pathlib import Path

from aiohttp import web

from ...live.session import Session
from ...takes.editing.edits_file import read_edits
from ...takes.folder import FILES, SETTINGS
from .editing.editor_routes import EditorRoutes
from .editing.export_routes import export_routes
from .editing.library_routes import LibraryRoutes
from .editing.requests import NO_SUCH_TAKE, TAKE, as_attachment, take_of, telling_why, while_wanted
from .take_data import TakeData


def take_routes(session: Session) -> list[web.RouteDef]:
    take_data = TakeData()

    async def file_of(request: web.Request) -> Path:
        folder, listed = await take_of(session, request)
        name = request.match_info["file"]
        is_other = name not in FILES and await asyncio.to_thread(_is_conversion, folder, name)
        if not (name in listed.files or is_other):
            raise web.HTTPNotFound(text=NO_SUCH_TAKE)
        return folder / name

    async def download(request: web.Request) -> web.StreamResponse:
        path = await file_of(request)
        return web.FileResponse(path, headers=as_attachment(f"{path.parent.name}-{path.name}"))

    async def score(request: web.Request) -> web.StreamResponse:
        path = await file_of(request)
        if path.name == SETTINGS:
            raise web.HTTPNotFound(text="Only MIDI and audio can be drawn.")
        return web.FileResponse(await while_wanted(request, take_data.of(path)))

    return [
        *LibraryRoutes(session).routes(),
        *EditorRoutes(session).routes(),
        *export_routes(session),
        web.get(f"{TAKE}/{{file}}", telling_why(download)),
        web.get(f"{TAKE}/{{file}}/score", telling_why(score)),
    ]


def _is_conversion(folder: Path, name: str) -> bool:
    conversion = read_edits(folder)[1].conversion
    return bool(conversion and name == conversion.file and not (folder / name).is_symlink())
