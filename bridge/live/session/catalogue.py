"""Keeps the state's catalogue of presets up to date, without holding up the host's loop."""

import asyncio
from pathlib import Path

from ...presets import Catalogue, PresetLibrary
from .part import SessionPart


class Cataloguing(SessionPart):
    _library: PresetLibrary

    def __init__(self) -> None:
        super().__init__()
        self._stamp: object = None  # Of the folder, when it was last read.
        self._is_looking = False
        self._must_look_again = False

    @property
    def preset_folder(self) -> Path:
        """Where the user's own presets are. It need not exist."""
        return self._library.user_folder

    def look_for_presets(self, *, if_changed: bool = False) -> None:
        """It returns at once, and `state.catalogue` changes later if there is news.

        `if_changed` is cheap enough to repeat, but misses a file outside the user's folder.
        """
        if self._is_looking:
            self._must_look_again |= not if_changed
            return
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # Play has not begun, so nobody is kept waiting.
            self._show_catalogue(self._read_catalogue(if_changed))
            return
        self._is_looking = True
        loop.run_in_executor(None, self._read_catalogue, if_changed).add_done_callback(self._looked)

    def _read_catalogue(self, if_changed: bool) -> Catalogue | None:
        last_stamp, self._stamp = self._stamp, self._library.stamp()
        if if_changed and self._stamp == last_stamp:
            return None
        found = self._library.catalogue()
        return None if found == self.state.catalogue else found

    def _looked(self, reading: asyncio.Future[Catalogue | None]) -> None:
        again, self._is_looking, self._must_look_again = self._must_look_again, False, False
        self._show_catalogue(reading.result())
        if again:
            self.look_for_presets()

    def _show_catalogue(self, catalogue: Catalogue | None) -> None:
        if catalogue:
            self._change(catalogue=catalogue)
