"""One open page. It asks for each update, so a slow or hidden one is sent less, never late."""

import asyncio
import json
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from aiohttp import WSMsgType, web

from ....engine.parameter import ParameterError
from ...errors import UserError
from ...live.session import Session
from ...live.state import Change, Notice
from .calibrator import Calibrator
from .demo_replay import DemoReplay
from .dispatcher import dispatch
from .note_feed import Mute, NoteFeed
from .setup import Setup
from .trace import Trace
from .uploads import Uploads
from .view import parameter_table, presets_view, settings_view, state_view

_UPDATE_S = 0.05  # The page glides from one to the next.
_COMMAND_S = 0.002  # After each, so that a flood of them leaves the loop to OSC.
_MOST_WAITING = 20  # Notices and refusals, for a page that is hidden.


class Shared(NamedTuple):
    """What all pages have in common."""

    session: Session
    facts: Mapping[str, object]  # Told once to each.
    uploads: Uploads
    mute: Mute
    demo: DemoReplay | None


class Page:
    def __init__(self, shared: Shared, setup: Setup, socket: web.WebSocketResponse) -> None:
        session, facts, self._uploads, mute, self._demo = shared
        self._session = session
        self._setup = setup
        self._socket = socket
        self._mute = mute
        self._trace = Trace(session)
        self._notes = NoteFeed(session, self._send, mute)
        self._calibrator = Calibrator(session, mute)
        self._is_asking = asyncio.Event()
        self._news: dict[str, object] = {**facts, "parameters": parameter_table()}  # Said once.
        self._shown: dict[str, object] = {}
        self._last = session.state
        self._handled = 0
        self._refused: deque[int] = deque(maxlen=_MOST_WAITING)
        self._notices: deque[Notice] = deque([session.state.status], maxlen=_MOST_WAITING)

    async def serve(self) -> None:
        """Until the page closes."""
        self._news |= settings_view(self._last) | presets_view(self._last)
        self._session.look_for_presets()
        with self._notes.watching() as stack, self._trace.watching():
            stack.callback(self._session.changes.subscribe(self._keep_notice))
            stack.callback(self._calibrator.cancel)
            stack.callback(self._setup.close)
            for sending in (self._answer, self._notes.run, self._offer_phrase, self._tell_mute):
                stack.callback(asyncio.create_task(_while_connected(sending)).cancel)
            async for message in self._socket:
                if message.type == WSMsgType.TEXT and message.data == "next":
                    self._is_asking.set()
                elif message.type in (WSMsgType.TEXT, WSMsgType.BINARY):
                    self._dispatch(message.data)
                    await asyncio.sleep(_COMMAND_S)

    def _dispatch(self, text: str | bytes) -> None:
        self._handled += 1
        try:
            command = json.loads(text)
        except (ValueError, RecursionError):
            command = None
        try:
            match command:
                case ["presets"]:
                    self._session.look_for_presets()
                case ["sound", bool(is_on)]:
                    self._notes.switch(is_on)
                case ["calibrate"]:
                    self._calibrator.start()
                case ["cancel_calibration"]:
                    self._calibrator.cancel()
                case ["save_calibration", str(name), bool(overwrite)]:
                    self._calibrator.save(name, overwrite, self)
                case ["remove_conversion", int(number)]:
                    self._uploads.remove(number)
                case _:
                    if not self._setup.dispatch(command, self):
                        dispatch(self._session, command, self)
        except (UserError, ParameterError) as error:
            self._news["refusal"] = str(error)
            self._refused.append(self._handled)

    def _keep_notice(self, change: Change) -> None:
        """Every one, since the next may follow before the page has asked."""
        if change.after.status is not change.before.status:
            self._notices.append(change.after.status)

    async def _answer(self) -> None:
        while True:
            await self._is_asking.wait()
            self._is_asking.clear()
            await self._send(self._update())
            await asyncio.sleep(_UPDATE_S)

    async def _offer_phrase(self) -> None:
        """It is pushed, since a hidden page would not ask before the demo exits."""
        if self._demo:
            await self._send({"phrase": await self._demo.score()})

    async def _tell_mute(self) -> None:
        """It is pushed too, since a hidden page may be playing a take."""
        has_changed = asyncio.Event()
        with self._mute.changes.subscribed(lambda _: has_changed.set()):
            while await has_changed.wait():
                has_changed.clear()
                if self._mute.holders:
                    await self._send({"mute": True})

    async def _send(self, message: object) -> None:
        await self._socket.send_str(json.dumps(message, separators=(",", ":")))

    def _update(self) -> dict[str, object]:
        """What has changed since the last, however long ago that was."""
        state, last = self._session.state, self._last
        if state.catalogue is not last.catalogue:
            self._news |= presets_view(state)
        if (state.settings, state.preset, state.lock) != (last.settings, last.preset, last.lock):
            self._news |= settings_view(state)
        if notices := [(each.text, each.is_problem) for each in self._notices if each.text]:
            self._news["notices"] = notices
        if self._refused:
            self._news["refused"] = list(self._refused)
        self._notices.clear()
        self._refused.clear()
        view = state_view(state) | self._setup.view
        view |= {"handled": self._handled, "calibration": self._calibrator.view}
        view |= {"conversions": self._uploads.view}
        changed = {key: value for key, value in view.items() if self._shown.get(key, ...) != value}
        update = self._news | changed | self._trace.take()
        self._news, self._shown, self._last = {}, view, state
        return update


async def _while_connected(sending: Callable[[], Awaitable[None]]) -> None:
    with suppress(ConnectionError):
        await sending()
