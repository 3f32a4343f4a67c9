"""Start where the last run left off, and keep that up to date."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

from ....engine.parameter import ParameterError
from ...errors import UserError
from ...folders import config_folder
from ...presets import DEFAULT_PRESET, Preset, PresetLibrary
from ..preferences import Preferences
from ..session import Session
from ..session.presets import LOCKED
from ..state import Change, Devices, State
from .state_file import Remembered, StateFile

_WRITE_S = 0.5  # A moving fader costs two writes a second at most.


class LastRun:
    def __init__(self, fresh: bool, say: Callable[[str], None], player: int = 1) -> None:
        name = "state.toml" if player == 1 else f"state-{player}.toml"
        self._file = StateFile(config_folder() / name)
        self._say = say  # Until there is a session, which a wrong flag may prevent.
        self._stored = Remembered()
        try:
            self._stored = self._file.read()
        except UserError as error:
            self._say(f"Starting afresh. {error}")
        self._last = Remembered() if fresh else self._stored
        self._stand_in: Preset | None = None  # For a remembered preset that did not load.
        self._borrowed: set[str] = set()  # The preferences that flags have set for this run alone.
        self._has_played = False
        self._failure = ""

    @property
    def devices(self) -> Devices:
        return self._last.devices

    def preferences(self, flags: Mapping[str, object]) -> Preferences:
        """Those of last time, and over them the `flags`, which are not remembered."""
        self._borrowed = set(flags)
        return self._last.preferences.changed(flags)

    def resume(
        self,
        preset: str | None,
        devices: Devices,
        preferences: Preferences | None = None,
        *,
        has_setlist: bool = False,
    ) -> Session:
        """A session with the preset that is named, or else with the last one and its edits."""
        session = self._with_preset(preset, devices)
        session.set_preferences(vars(preferences or self._last.preferences))
        self._restore_lock(session)
        if not has_setlist:  # One that a flag gives takes its place.
            self._restore_setlist(session, keeps_place=preset is None)
        return session

    def _restore_lock(self, session: Session) -> None:
        if locked := self._last.locked:
            with suppress(ParameterError):  # Only a file that was edited has levels that clash.
                session.set_parameters(locked)
                session.set_lock(True)
                self._say(f"The lock is on, as last time. It keeps {', '.join(locked)}.")

    def _restore_setlist(self, session: Session, *, keeps_place: bool) -> None:
        names, position = self._last.setlist
        if names:
            session.set_setlist(names, position=position if keeps_place else None)
            if session.state.status.is_problem:
                self._say(session.state.status.text)
            if place := session.state.setlist.place:
                self._say(f"Next and Previous walk the last set list, now at {place}.")

    def _with_preset(self, preset: str | None, devices: Devices) -> Session:
        library, last = PresetLibrary(), self._last
        if preset is not None:
            return Session(library.load(preset), library, devices)
        try:
            session = Session(library.load(last.preset), library, devices)
            session.set_parameters(last.edits)
        except (UserError, ParameterError) as error:
            self._say(f"Using the default preset, as the last one did not load. {error}")
            self._stand_in = library.find(DEFAULT_PRESET)
            return Session(self._stand_in, library, devices)
        if last.preset != DEFAULT_PRESET or last.edits:
            edits = "".join(f", {name}={value}" for name, value in last.edits.items())
            self._say(f"As last time: {session.state.preset.name}{edits}. --fresh starts afresh.")
        return session

    @asynccontextmanager
    async def keeping(self, session: Session, *, at_once: bool = False) -> AsyncIterator[None]:
        """Unless `at_once`, it waits for the input to open, so no mistyped flag is remembered."""
        self._has_played |= at_once
        is_over = asyncio.Event()

        def on_change(change: Change) -> None:
            before, after = change.before, change.after
            self._has_played |= after.input is not None
            if after.preferences is not before.preferences:
                self._borrowed -= after.preferences.differences(before.preferences).keys()

        async def keep() -> None:
            is_last_turn = False
            while not is_last_turn:
                with suppress(TimeoutError):
                    is_last_turn = await asyncio.wait_for(is_over.wait(), _WRITE_S)
                await self._write(session)

        unsubscribe = session.changes.subscribe(on_change)
        writing = asyncio.create_task(keep())
        try:
            yield
        finally:
            unsubscribe()
            is_over.set()
            await writing

    async def _write(self, session: Session) -> None:
        remembered = self._to_remember(session.state)
        if self._has_played and remembered != self._stored:
            try:
                await asyncio.to_thread(self._file.write, remembered)
            except UserError as error:
                if str(error) != self._failure:
                    session.warn(f"The settings will not be remembered. {error}")
                self._failure = str(error)
            else:
                self._stored, self._failure = remembered, ""

    def _to_remember(self, state: State) -> Remembered:
        preset, last = state.preset, self._last
        kept = {name: getattr(last.preferences, name) for name in self._borrowed}
        last = replace(
            last,
            devices=state.devices,
            preferences=state.preferences.changed(kept),
            locked={name: getattr(state.settings, name) for name in LOCKED if state.lock},
            setlist=state.setlist,
        )
        if preset is self._stand_in and not state.edits:  # The last one may yet be mended.
            return last
        name = str(preset.path.absolute()) if preset.index is None else preset.name
        return replace(last, preset=name, edits=state.edits)
