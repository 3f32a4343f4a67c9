"""What the routes of takes have in common."""

import asyncio
import json
from collections.abc import Coroutine
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler

from .....engine.parameter import ParameterError
from ....errors import UserError
from ....live.session import Session
from ....takes.editing.edits_file import NotSavedError
from ....takes.library.catalogue import find_take
from ....takes.library.listed import Listed

Result = TypeVar("Result")

TAKE = "/takes/{take:[^/]+}"
NO_SUCH_TAKE = "There is no such take. It may have been moved."

_LOOK_S = 0.25
_MOST_BODY_BYTES = 8 << 20  # A change to every note of some hours.


def takes_folder(session: Session) -> Path:
    if not session.state.takes:
        raise web.HTTPNotFound(text=NO_SUCH_TAKE)
    return session.state.takes.folder


async def take_of(session: Session, request: web.Request) -> tuple[Path, Listed]:
    takes = takes_folder(session)
    if not (listed := await asyncio.to_thread(find_take, takes, request.match_info["take"])):
        raise web.HTTPNotFound(text=NO_SUCH_TAKE)
    return takes / listed.name, listed


async def table_in(request: web.Request) -> dict[str, Any]:
    """The body, which is a JSON object."""
    body = bytearray()
    while data := await request.content.readany():
        body += data
        if len(body) > _MOST_BODY_BYTES:
            raise UserError("That is too much to change at once. Select fewer notes.")
    try:
        table = json.loads(body)
    except (ValueError, RecursionError):
        table = None
    if not isinstance(table, dict):
        raise UserError("pitchwire does not know that command. Reload the page.")
    return table


def telling_why(handler: Handler) -> Handler:
    """A refusal reaches the page in words. After a 503, the page tries again."""

    @wraps(handler)
    async def handle(request: web.Request) -> web.StreamResponse:
        try:
            return await handler(request)
        except NotSavedError as error:
            raise web.HTTPServiceUnavailable(text=_encodable(error)) from error
        except (UserError, ParameterError) as error:
            raise web.HTTPUnprocessableEntity(text=_encodable(error)) from error

    return handle


async def while_wanted(request: web.Request, work: Coroutine[None, None, Result]) -> Result:
    """Work that is no longer waited for must not hold up the next."""
    task = asyncio.create_task(work)
    try:
        while not task.done():
            if request.transport is None:
                raise web.HTTPRequestTimeout
            await asyncio.wait([task], timeout=_LOOK_S)
        return task.result()
    finally:
        task.cancel()


def as_attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}


def _encodable(error: Exception) -> str:
    return str(error).encode(errors="replace").decode()
