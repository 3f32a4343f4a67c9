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
        self, preset: str | None, devices: Devices, preferences: Preferences | None = None
    ) -> Session:
        """A session with the preset that is named, or else with the last one and its edits."""
        session = self._with_preset(preset, devices)
        session.set_preferences(vars(preferences or self._last.preferences))
        return session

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
    async def keeping(self, session: Session) -> AsyncIterator[None]:
        """Nothing is written until the input has opened, so a mistyped flag is not remembered."""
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
                    session.say(f"The settings will not be remembered. {error}")
                self._failure = str(error)
            else:
                self._stored, self._failure = remembered, ""

    def _to_remember(self, state: State) -> Remembered:
        preset, last = state.preset, self._last
        kept = {name: getattr(last.preferences, name) for name in self._borrowed}
        last = replace(last, devices=state.devices, preferences=state.preferences.changed(kept))
        if preset is self._stand_in and not state.edits:  # The last one may yet be mended.
            return last
        name = str(preset.path.absolute()) if preset.index is None else preset.name
        return replace(last, preset=name, edits=state.edits)
