"""A take as it has been edited, to download or to drag into a DAW."""

import asyncio
import re
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from aiohttp import web

from .....engine.settings import Settings
from ....batch.edited import convert_edited
from ....batch.job import Job, Recipe
from ....errors import UserError, reason
from ....files.exports.formats import MIDI, MUSICXML, Format
from ....files.exports.titles import as_title
from ....live.session import Session
from ....takes.editing.edited_take import EditedTake
from ....takes.editing.recorded_audio import length_s, trimmed_wave
from ....takes.folder import AUDIO
from ....takes.library.listed import Listed
from .requests import TAKE, as_attachment, take_of, telling_why

_FORMATS = {
    "mid": (MIDI, "audio/midi"),
    "musicxml": (MUSICXML, "application/vnd.recordare.musicxml+xml"),
}
_NOT_IN_A_NAME = re.compile(r'[/\\:*?"<>|\u202a-\u202e\u2066-\u2069]')  # The last turn text round.
_MOST_STEM_BYTES = 200


def export_routes(session: Session) -> list[web.RouteDef]:
    async def export(request: web.Request) -> web.StreamResponse:
        """A browser keeps a download's failure from the page, so the page first asks `check`."""
        folder, listed = await take_of(session, request)
        take, kind = await asyncio.to_thread(EditedTake, folder), request.match_info["kind"]
        headers = as_attachment(f"{file_stem(take, listed)}.{kind}")
        if kind == "wav":
            if AUDIO not in listed.files or not await asyncio.to_thread(length_s, folder / AUDIO):
                raise UserError(f"That take's {AUDIO} is missing, empty or damaged.")
            if "check" in request.query:
                return web.json_response([])
            return await _send_audio(request, take, headers)
        form, content_type = _FORMATS[kind]
        data, notices = await asyncio.to_thread(_exported, take, _title(take, listed), form)
        if "check" in request.query:
            return web.json_response(notices)
        return web.Response(body=data, content_type=content_type, headers=headers)

    return [web.get(f"{TAKE}/export.{{kind:mid|musicxml|wav}}", telling_why(export))]


def file_stem(take: EditedTake, listed: Listed) -> str:
    """The take's name, as any system allows a file's to be."""
    stem = _NOT_IN_A_NAME.sub("-", _title(take, listed)).encode()[:_MOST_STEM_BYTES]
    return stem.decode(errors="ignore").strip(". ") or "take"


def _title(take: EditedTake, listed: Listed) -> str:
    source = listed.source.rpartition(".")[0] or listed.source
    return take.edits.name or as_title(source or listed.name)


def _exported(take: EditedTake, title: str, form: Format) -> tuple[bytes, list[str]]:
    try:
        with TemporaryDirectory(prefix="pitchwire-") as folder:
            output = Path(folder, "export")
            job = Job(take.folder / AUDIO, {output: form}, 0)
            outcome = convert_edited(take, job, Recipe(Settings(), title=title))
            data = output.read_bytes()
    except OSError as error:
        raise UserError(f"Cannot export it: {reason(error)}.") from error
    if not outcome.note_count:
        return data, ["The file has no notes, as the take has none."]
    if form is MUSICXML and take.grid is None:
        return data, ["The take has no tempo, so the score's is a guess. Set one to be sure."]
    return data, []


async def _send_audio(
    request: web.Request, take: EditedTake, headers: dict[str, str]
) -> web.StreamResponse:
    response = web.StreamResponse(headers=headers | {"Content-Type": "audio/wav"})
    blocks = trimmed_wave(take.folder / AUDIO, take.edits.from_s, take.edits.to_s)
    with closing(blocks), suppress(ConnectionError):
        while block := await asyncio.to_thread(next, blocks, b""):
            await response.prepare(request)
            await response.write(block)
    return response
