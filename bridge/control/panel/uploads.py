"""Files that a page sends to be converted: one at a time, to disk, and on into a take."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TypeVar

from aiohttp import web
from aiohttp.http import HttpProcessingError

from ...batch.importing import Upload, import_upload
from ...errors import UserError, reason
from ...files.exports.titles import as_title
from ...live.ipc.background import in_background
from ...live.session import Session
from ...presets.snapshot import Snapshot
from ...takes.staging import Staging

Result = TypeVar("Result")

MOST_UPLOAD_BYTES = 2 * 10**9  # A quarter of an hour of a phone's video.
_STALL_S = 30.0  # A phone that has left the network closes nothing.
_MOST_NAME_LENGTH = 200


class Uploads:
    """A conversion goes on if its page goes away, as a phone's does when its screen locks."""

    def __init__(self, session: Session) -> None:
        self.view: dict[str, object] | None = None  # Of the latest, for every page.
        self._session = session
        self._count = 0
        self._task: asyncio.Task[None] | None = None
        self._disk = ThreadPoolExecutor(1)  # One, so that a clean-up comes after the last write.

    async def receive(self, request: web.Request) -> web.Response:
        """The body is the file. It answers once that has come, and pages watch the rest."""
        name = as_title(request.query.get("name", "")).strip()[:_MOST_NAME_LENGTH] or "The file"
        track = request.query.get("track", "")
        if not (takes := self._session.state.takes):
            raise web.HTTPConflict(text="This pitchwire keeps no takes.")
        if self._task and not self._task.done():
            raise web.HTTPConflict(
                text="Another file is being converted. Wait for it, or cancel it."
            )
        if track and not (track.isdecimal() and len(track) < 4):
            raise web.HTTPBadRequest(text="An audio track is a number from 1.")
        if (size := request.content_length or 0) > MOST_UPLOAD_BYTES:
            raise web.HTTPRequestEntityTooLarge(MOST_UPLOAD_BYTES, size, text=_too_big(name))
        self._count += 1
        self.view = view = {"id": self._count, "name": name, "stage": "uploading", "progress": 0}
        has_arrived = asyncio.get_running_loop().create_future()
        work = self._run(request, takes.folder, name, int(track) if track else None, has_arrived)
        self._task = asyncio.create_task(work)
        await asyncio.wait([has_arrived, self._task], return_when=asyncio.FIRST_COMPLETED)
        if not has_arrived.done():
            raise web.HTTPBadRequest(text=str(self.view.get("message", "")))
        return web.json_response({"id": view["id"]}, status=202)

    def cancel(self) -> None:
        if self._task and self.view and self.view["stage"] in ("uploading", "converting"):
            self._show(stage="cancelled", message="Cancelled. Nothing was saved.")
            self._task.cancel()

    async def close(self) -> None:
        self.cancel()
        if self._task:
            await asyncio.wait([self._task])
        self._disk.shutdown(wait=False)

    async def _run(
        self,
        request: web.Request,
        takes: Path,
        name: str,
        track: int | None,
        has_arrived: asyncio.Future[None],
    ) -> None:
        session, started, staging = self._session, datetime.now().astimezone(), Staging(takes)
        settings = session.state.settings.changed({"sustain": False})
        snapshot = Snapshot(settings, bypass=False, preset=session.state.preset.name)
        upload = Upload(
            staging.upload, name, track, snapshot, started.isoformat(timespec="seconds")
        )
        try:
            await self._on_disk(staging.open)
            await self._store(request, staging, name)
            self._show(stage="converting", progress=0)
            has_arrived.set_result(None)
            found = await in_background(
                partial(import_upload, upload), lambda done: self._show(progress=done)
            )
            self._show(stage="saving")  # Too late to cancel.
            take = await self._on_disk(partial(staging.publish, started))
            session.takes_changed(takes)
            session.say(f'Converted "{name}" into the take "{take}".')
            outcome = {"stage": "done", "take": take.name, **found._asdict()}
        except UserError as error:
            is_named = f'"{name}"' in str(error)
            message = str(error) if is_named else f'Could not convert "{name}": {error}'
            outcome = {"stage": "failed", "message": message}
        except OSError as error:
            message = f'Cannot save "{name}" in "{takes}": {reason(error)}.'
            outcome = {"stage": "failed", "message": message}
        finally:
            await asyncio.shield(self._on_disk(staging.discard))
        self._show(**outcome)

    async def _store(self, request: web.Request, staging: Staging, name: str) -> None:
        size = 0
        while data := await _next_bytes(request, name):
            size += len(data)
            if size > MOST_UPLOAD_BYTES:
                raise UserError(_too_big(name))
            await self._on_disk(partial(staging.append, data))
            if request.content_length:
                self._show(progress=round(size / request.content_length, 2))

    def _on_disk(self, work: Callable[[], Result]) -> asyncio.Future[Result]:
        return asyncio.get_running_loop().run_in_executor(self._disk, work)

    def _show(self, **news: object) -> None:
        self.view = (self.view or {}) | news


async def _next_bytes(request: web.Request, name: str) -> bytes:
    try:
        async with asyncio.timeout(_STALL_S):
            return await request.content.readany()
    except (OSError, HttpProcessingError, web.RequestPayloadError) as error:
        raise UserError(
            f'"{name}" was cut off on its way here. Check the connection, and send it again.'
        ) from error


def _too_big(name: str) -> str:
    return (
        f'"{name}" is too big: the limit is {MOST_UPLOAD_BYTES / 10**9:g} GB. '
        '"pitchwire convert" takes any size.'
    )
