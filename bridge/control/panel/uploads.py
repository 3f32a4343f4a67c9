"""Files that a page sends to be converted: to disk, and then one at a time into a take."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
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
_MOST_LISTED = 100  # Conversions. The oldest that has ended makes room.
_CANCELLABLE = ("uploading", "waiting", "converting")


@dataclass
class _Conversion:
    name: str
    track: int | None
    view: dict[str, object]
    task: asyncio.Task[None] | None = None

    def show(self, **news: object) -> None:
        self.view = self.view | news

    @property
    def has_ended(self) -> bool:
        return self.task is None or self.task.done()


class Uploads:
    """A conversion goes on if its page goes away, as a phone's does when its screen locks."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._conversions: dict[int, _Conversion] = {}
        self._count = 0
        self._turn = asyncio.Lock()
        self._disk = ThreadPoolExecutor(1)  # One, so that a clean-up comes after the last write.

    @property
    def view(self) -> list[dict[str, object]]:
        """For every page. One that has ended stays until it is removed."""
        return [each.view for each in self._conversions.values()]

    async def receive(self, request: web.Request) -> web.Response:
        """The body is the file. It answers once that has come, and pages watch the rest."""
        name = as_title(request.query.get("name", "")).strip()[:_MOST_NAME_LENGTH] or "The file"
        track, number, size = (_number_in(request, key) for key in ("track", "id", "size"))
        if not (takes := self._session.state.takes):
            raise web.HTTPConflict(text="This pitchwire keeps no takes.")
        self._count += 1
        number = number or self._count
        self._make_room(number, name)
        conversion = _Conversion(name, track, {"id": number, "name": name, "stage": "uploading"})
        self._conversions[number] = conversion
        if (size := request.content_length or size or 0) > MOST_UPLOAD_BYTES:
            conversion.show(stage="failed", message=_too_big(name))
            raise web.HTTPRequestEntityTooLarge(MOST_UPLOAD_BYTES, size, text=_too_big(name))
        has_arrived = asyncio.get_running_loop().create_future()
        conversion.task = asyncio.create_task(
            self._run(request, takes.folder, conversion, has_arrived)
        )
        await asyncio.wait([has_arrived, conversion.task], return_when=asyncio.FIRST_COMPLETED)
        if not has_arrived.done():
            raise web.HTTPBadRequest(text=str(conversion.view.get("message", "")))
        return web.json_response({"id": number}, status=202)

    def remove(self, number: int) -> None:
        """Cancel one that is under way, or clear away one that has ended."""
        if not (conversion := self._conversions.get(number)):
            return
        if conversion.task and conversion.view["stage"] in _CANCELLABLE:
            message = f'Cancelled "{conversion.name}". Nothing was saved.'
            conversion.show(stage="cancelled", message=message)
            conversion.task.cancel()
        elif conversion.has_ended:
            del self._conversions[number]

    async def close(self) -> None:
        tasks = [each.task for each in self._conversions.values() if each.task]
        for number in list(self._conversions):
            self.remove(number)
        await asyncio.gather(*tasks, return_exceptions=True)
        self._disk.shutdown(wait=False)

    def _make_room(self, number: int, name: str) -> None:
        if len(self._conversions) >= _MOST_LISTED:
            ended = (key for key, each in self._conversions.items() if each.has_ended)
            self._conversions.pop(next(ended, 0), None)
        if len(self._conversions) >= _MOST_LISTED or number in self._conversions:
            raise web.HTTPConflict(text=f'Too many files are waiting. Send "{name}" again later.')

    async def _run(
        self,
        request: web.Request,
        takes: Path,
        conversion: _Conversion,
        has_arrived: asyncio.Future[None],
    ) -> None:
        session, staging, name = self._session, Staging(takes), conversion.name
        settings, preset = session.state.settings, session.state.preset.name
        snapshot = Snapshot(settings.changed({"sustain": False}), bypass=False, preset=preset)
        try:
            await self._on_disk(staging.open)
            await self._store(request, staging, conversion)
            conversion.show(stage="waiting", progress=0)
            has_arrived.set_result(None)
            async with self._turn:
                conversion.show(stage="converting")
                started = datetime.now().astimezone()
                stamp = started.isoformat(timespec="seconds")
                upload = Upload(staging.upload, name, conversion.track, snapshot, stamp)
                found = await in_background(
                    partial(import_upload, upload), lambda done: conversion.show(progress=done)
                )
            conversion.show(stage="saving")  # Too late to cancel.
            take = await self._on_disk(partial(staging.publish, started))
            session.takes_changed(takes)
            session.say(f'Converted "{name}" into the take "{take}".')
            outcome = {"stage": "done", "take": take.name, "preset": preset, **found._asdict()}
        except UserError as error:
            is_named = f'"{name}"' in str(error)
            message = str(error) if is_named else f'Could not convert "{name}": {error}'
            outcome = {"stage": "failed", "message": message}
        except OSError as error:
            message = f'Cannot save "{name}" in "{takes}": {reason(error)}.'
            outcome = {"stage": "failed", "message": message}
        finally:
            await asyncio.shield(self._on_disk(staging.discard))
        conversion.show(**outcome)

    async def _store(self, request: web.Request, staging: Staging, conversion: _Conversion) -> None:
        size = 0
        while data := await _next_bytes(request, conversion.name):
            size += len(data)
            if size > MOST_UPLOAD_BYTES:
                raise UserError(_too_big(conversion.name))
            await self._on_disk(partial(staging.append, data))
            if request.content_length:
                conversion.show(progress=round(size / request.content_length, 2))

    def _on_disk(self, work: Callable[[], Result]) -> asyncio.Future[Result]:
        return asyncio.get_running_loop().run_in_executor(self._disk, work)


def _number_in(request: web.Request, key: str) -> int | None:
    text = request.query.get(key, "")
    if text and not (text.isdecimal() and len(text) < 20):
        raise web.HTTPBadRequest(text=f"The {key} must be a whole number.")
    return int(text) if text else None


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
