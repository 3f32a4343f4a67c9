"""The list of takes, their pictures, and deleting them."""

import asyncio
import json
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from aiohttp import web

from ....errors import UserError
from ....live.session import Session
from ....takes.editing.edited_take import EditedTake
from ....takes.library import trash
from ....takes.library.catalogue import Catalogue
from ....takes.library.thumbnail import thumbnail
from .requests import TAKE, take_of, takes_folder, telling_why


class LibraryRoutes:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._catalogue_of = lru_cache(1)(Catalogue)
        self._drawing = asyncio.Lock()  # More threads would only starve the session's loop.

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/takes", self._list),
            web.get(f"{TAKE}/picture.svg", telling_why(self._picture)),
            web.delete(TAKE, telling_why(self._delete)),
            web.get("/deleted", telling_why(self._list_deleted)),
            web.delete("/deleted", telling_why(self._erase)),
            web.post("/deleted/{slot}", telling_why(self._restore)),
        ]

    async def _list(self, request: web.Request) -> web.Response:
        """A page that gives the `version` that it has is told only if there is another."""
        if not (takes := self._session.state.takes):
            return web.json_response({"folder": "", "takes": [], "deleted_count": 0})
        text = await asyncio.to_thread(self._listing, takes.folder, request.query.get("version"))
        return web.json_response(text=text) if text else web.Response(status=204)

    def _listing(self, takes: Path, known: str | None) -> str:
        with suppress(UserError):  # Erasing them by hand says why.
            trash.erase(takes, trash.KEPT_DAYS)
        found, count = self._catalogue_of(takes).newest_first(), len(trash.slots(takes))
        version = str(hash((count, *((stamp, each.name, each.length_s) for stamp, each in found))))
        if version == known:
            return ""
        rows = [each._asdict() | {"stamp": stamp} for stamp, each in found]
        facts = {"folder": str(takes), "version": version, "deleted_count": count}
        return json.dumps(facts | {"takes": rows}, separators=(",", ":"))

    async def _picture(self, request: web.Request) -> web.Response:
        def draw() -> str:
            take = EditedTake(folder)
            return thumbnail(take.trimmed(take.notes))

        async with self._drawing:
            if request.transport is None:  # Its row has left the list meanwhile.
                return web.Response(status=204)
            folder, _ = await take_of(self._session, request)
            return web.Response(text=await asyncio.to_thread(draw), content_type="image/svg+xml")

    async def _delete(self, request: web.Request) -> web.Response:
        folder, _ = await take_of(self._session, request)
        slot = await asyncio.to_thread(trash.delete, folder)
        self._session.takes_changed(folder.parent)
        return web.json_response({"slot": slot})

    async def _list_deleted(self, _: web.Request) -> web.Response:
        found = await asyncio.to_thread(trash.deleted, takes_folder(self._session))
        return web.json_response([each._asdict() | {"slot": slot} for slot, each in found])

    async def _restore(self, request: web.Request) -> web.Response:
        takes = takes_folder(self._session)
        name = await asyncio.to_thread(trash.restore, takes, request.match_info["slot"])
        self._session.takes_changed(takes)
        return web.json_response({"name": name})

    async def _erase(self, _: web.Request) -> web.Response:
        takes = takes_folder(self._session)
        await asyncio.to_thread(trash.erase, takes)
        self._session.takes_changed(takes)
        return web.Response(status=204)
