"""The Set-up view of one page: the connections that it shows, and its commands."""

import asyncio

from ...errors import UserError
from ...live.session import Session
from .access_control import AccessControl


class Setup:
    def __init__(
        self, session: Session, access: AccessControl, *, is_local: bool, is_demo: bool
    ) -> None:
        """A page `is_local` if it is on this computer. The demo takes none of these commands."""
        self._session = session
        self._access = access
        self._is_local = is_local
        self._is_demo = is_demo
        self._search: asyncio.Task[None] | None = None

    @property
    def view(self) -> dict[str, object]:
        """It is made for every update, so it must be cheap."""
        state, access = self._session.state, self._access
        stream, port, found, latency_ms = state.input, state.port, state.available, state.latency_ms
        shown = ("name", "rate_hz", "channel", "channels")
        return {
            "dropouts": state.dropouts,
            "latency_ms": None if latency_ms is None else round(latency_ms, 1),
            "compiling": None if state.compiling is None else round(state.compiling, 2),
            "input": stream and {name: getattr(stream, name) for name in shown},
            "input_problem": state.input_problem,
            "block_size": state.preferences.block_size,
            "port": port and {"name": port.name, "api": port.api, "control": port.control},
            "port_problem": state.port_problem,
            "fallback_causes": state.fallback_causes,
            "osc": state.osc and state.osc._asdict(),
            "osc_problem": state.osc_problem,
            "available": found and vars(found),
            "is_searching": self._is_searching,
            "is_local": self._is_local,
            "is_lan": access.reach.is_lan or state.preferences.lan,
            "lan_hosts": access.reach.lan_hosts,
            "lan_url": access.lan_url,
            "token": access.token,
        }

    def dispatch(self, command: object, origin: object) -> bool:
        """Whether the command is one of this view's."""
        if self._is_demo:
            return False
        session = self._session
        match command:
            case ["input", str(name)]:
                session.choose_input(name, origin)
            case ["channel", int(channel)] if channel is not True:
                session.choose_channel(channel, origin)
            case ["block_size", size]:
                session.choose_block_size(size, origin)
            case ["output", str(name)]:
                session.choose_output(name, origin)
            case ["midi_input", str(name)]:
                session.choose_midi_input(name, origin)
            case ["search"]:
                if not self._is_searching:  # Each search is a process.
                    self._search = asyncio.create_task(self._find_devices())
            case ["lan", bool(is_on)]:
                if is_on:
                    self._only_from_here("A tablet can be let in")
                    self._access.prepare_for_lan()
                session.set_preferences({"lan": is_on}, origin)
            case ["quit"]:
                self._only_from_here("You can quit")  # A tablet could not start it again.
                session.stop()
            case _:
                return False
        return True

    def close(self) -> None:
        if self._search:
            self._search.cancel()

    def _only_from_here(self, what: str) -> None:
        if not self._is_local:
            raise UserError(f"{what} only from the computer that runs pitchwire.")

    @property
    def _is_searching(self) -> bool:
        return self._search is not None and not self._search.done()

    async def _find_devices(self) -> None:
        try:
            await self._session.list_devices()
        except UserError as error:
            self._session.warn(f"Could not list the devices. {error}")
