"""An open take: its notes, each change to them, and what a change needs worked out first."""

import asyncio
from functools import partial
from pathlib import Path

from aiohttp import web

from .....engine.rhythm.beat_finding import find_beats
from ....batch.reconverting import convert_again
from ....errors import UserError
from ....live.ipc.background import in_background
from ....live.session import Session
from ....takes.editing.edited_take import EditedTake, melody_of
from ....takes.editing.edits import LABELS, Conversion
from ....takes.editing.edits_file import change_edits
from ....tasks import Progress
from .requests import TAKE, table_in, take_of, telling_why
from .take_view import first_downbeat_s, take_view

_UNFINISHED = "That take is not finished yet. It can be edited once it is."


class EditorRoutes:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._converting = asyncio.Lock()  # Each makes a process.

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get(f"{TAKE}/edits", telling_why(self._show)),
            web.patch(f"{TAKE}/edits", telling_why(self._change)),
            web.get(f"{TAKE}/beats", telling_why(self._find_beats)),
            web.post(f"{TAKE}/conversions", telling_why(self._convert)),
        ]

    async def _show(self, request: web.Request) -> web.Response:
        folder, listed = await take_of(self._session, request)
        return web.json_response(text=await asyncio.to_thread(take_view, folder, listed))

    async def _change(self, request: web.Request) -> web.Response:
        patch = await table_in(request)
        folder, listed = await take_of(self._session, request)
        if not listed.is_whole and not LABELS.issuperset(patch):
            raise UserError(_UNFINISHED)
        await asyncio.to_thread(change_edits, folder, patch)
        self._session.takes_changed(folder.parent)  # Other pages look again.
        return web.Response(status=204)

    async def _find_beats(self, request: web.Request) -> web.Response:
        """It changes nothing: the page makes an edit of the answer, which can then be undone."""
        folder, _ = await take_of(self._session, request)
        return web.json_response(await in_background(partial(_found_beats, folder)))

    async def _convert(self, request: web.Request) -> web.Response:
        """Nor does this. It leaves a MIDI file, which an edit can then choose."""
        wanted = str((await table_in(request)).get("preset", ""))
        folder, listed = await take_of(self._session, request)
        if not listed.is_whole:
            raise UserError(_UNFINISHED)
        presets, _ = self._session.state.catalogue or ((), ())
        if not (preset := next((each for each in presets if each.name == wanted), None)):
            raise UserError(f'There is no preset "{wanted:.40}" any more. Choose another.')
        conversion = Conversion.of(preset.name, preset.settings)
        async with self._converting:
            await in_background(partial(convert_again, folder, conversion))
        return web.json_response(conversion._asdict() | {"settings": preset.settings.as_dict()})


def _found_beats(folder: Path, _: Progress) -> dict[str, object]:
    take = EditedTake(folder)
    if not (notes := melody_of(take.trimmed(take.notes))):
        raise UserError("There are no notes to find a tempo in. Type one.")
    grid, is_clear = find_beats(notes)
    return {
        "beats_s": [round(each, 6) for each in grid.beats_s],
        "metre": str(grid.metre),
        "downbeat_s": first_downbeat_s(grid, notes[0].start_s),
        "is_clear": bool(is_clear),
    }
