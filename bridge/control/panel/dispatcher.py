"""What a page may ask of the session. Each is a JSON list: a verb, and then its arguments."""

import asyncio

from ...errors import UserError
from ...live.session import Session
from ..actions import ACTIONS, SWITCHES, Trigger
from .uploads import Uploads


class PanelDispatcher:
    def __init__(self, session: Session, uploads: Uploads, *, may_choose_devices: bool) -> None:
        self.uploads = uploads
        self._session = session
        self._may_choose_devices = may_choose_devices
        self._search: asyncio.Task[None] | None = None

    def dispatch(self, command: object, origin: object) -> None:
        """One that is refused raises UserError or ParameterError, and changes nothing."""
        session = self._session
        match command:
            case ["set", str(name), value]:
                session.set_parameters({name: value}, origin)
            case ["preset", str(name)]:
                session.choose_preset(name, origin)
            case ["step", (1 | -1) as step]:
                ACTIONS["next_preset" if step == 1 else "previous_preset"].press(session, origin)
            case ["save", str(name), bool(overwrite)]:
                session.save_preset(name.strip() or None, origin, overwrite=overwrite)
            case [str(name), bool(is_on)] if name in SWITCHES:
                SWITCHES[name].set(session, is_on, origin)
            case [str(name)] if isinstance(action := ACTIONS.get(name), Trigger):
                action.press(session, origin)
            case ["cancel_conversion"]:
                self.uploads.cancel()
            case ["input", str(name)] if self._may_choose_devices:
                session.choose_input(name, origin)
            case ["output", str(name)] if self._may_choose_devices:
                session.choose_output(name, origin)
            case ["search"] if self._may_choose_devices:
                if not self.is_searching:  # Each search is a process.
                    self._search = asyncio.create_task(self._find_devices())
            case _:
                raise UserError("pitchwire does not know that command. Reload the page.")

    @property
    def is_searching(self) -> bool:
        return self._search is not None and not self._search.done()

    def close(self) -> None:
        if self._search:
            self._search.cancel()

    async def _find_devices(self) -> None:
        try:
            await self._session.list_devices()
        except UserError as error:
            self._session.say(f"Could not list the devices. {error}")
