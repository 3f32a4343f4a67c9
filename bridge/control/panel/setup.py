"""The Set-up view of one page: the connections that it shows, and its commands."""

import asyncio

from ...errors import UserError
from ...live.session import Session


class Setup:
    def __init__(self, session: Session, *, may_choose_devices: bool) -> None:
        self._session = session
        self._may_choose_devices = may_choose_devices
        self._search: asyncio.Task[None] | None = None

    @property
    def view(self) -> dict[str, object]:
        """It is made for every update, so it must be cheap."""
        state = self._session.state
        stream, port, found, latency_ms = state.input, state.port, state.available, state.latency_ms
        return {
            "dropouts": state.dropouts,
            "latency_ms": None if latency_ms is None else round(latency_ms, 1),
            "input": stream and {"name": stream.name, "rate_hz": stream.rate_hz},
            "input_problem": state.input_problem,
            "port": port and {"name": port.name, "api": port.api},
            "port_problem": state.port_problem,
            "osc": state.osc and state.osc._asdict(),
            "osc_problem": state.osc_problem,
            "available": found and {"inputs": found.inputs, "outputs": found.outputs},
            "is_searching": self._is_searching,
        }

    def dispatch(self, command: object, origin: object) -> bool:
        """Whether the command is one of this view's."""
        match command:
            case ["input", str(name)] if self._may_choose_devices:
                self._session.choose_input(name, origin)
            case ["output", str(name)] if self._may_choose_devices:
                self._session.choose_output(name, origin)
            case ["search"] if self._may_choose_devices:
                if not self._is_searching:  # Each search is a process.
                    self._search = asyncio.create_task(self._find_devices())
            case _:
                return False
        return True

    def close(self) -> None:
        if self._search:
            self._search.cancel()

    @property
    def _is_searching(self) -> bool:
        return self._search is not None and not self._search.done()

    async def _find_devices(self) -> None:
        try:
            await self._session.list_devices()
        except UserError as error:
            self._session.say(f"Could not list the devices. {error}")
