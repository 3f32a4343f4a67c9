"""Keys in the terminal during live play."""

import asyncio
import re
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ..errors import UserError
from ..live.session import Session
from .keyboard import keyboard

_ORIGIN = "terminal"
_POLL_S = 0.02
_HELP = "Keys: r record, c capture, b bypass, space panic, n/p next/previous preset, q quit."
_KEY = re.compile(r"\x1b[\[O][0-9;]*.|.", re.DOTALL)  # The down arrow ends in B, and is no bypass.


@asynccontextmanager
async def keys(session: Session) -> AsyncIterator[None]:
    """It does nothing unless standard input is a terminal."""
    if not (sys.stdin and sys.stdin.isatty()):
        yield
        return

    async def attend(read: Callable[[], str]) -> None:
        while True:
            for key in _KEY.findall(read()):
                try:
                    _obey(session, key)
                except UserError as error:
                    session.say(f"Kept the current settings. {error}")
            await asyncio.sleep(_POLL_S)

    with keyboard() as read:
        session.say(_HELP)
        attending = asyncio.create_task(attend(read))
        try:
            yield
        finally:
            attending.cancel()


def _obey(session: Session, key: str) -> None:
    match key.lower():
        case "r":
            session.set_recording(not session.state.recording, _ORIGIN)
        case "c":
            session.capture(_ORIGIN)
        case "b":
            session.set_bypass(not session.state.bypass, _ORIGIN)
        case " ":
            session.panic(_ORIGIN)
            session.say("Released every note.")
        case "n" | "\x1b[c" | "\x1boc":
            session.step_preset(1, _ORIGIN)
        case "p" | "\x1b[d" | "\x1bod":
            session.step_preset(-1, _ORIGIN)
        case "q":
            session.stop()
