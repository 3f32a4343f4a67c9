"""Keyboard shortcuts in the terminal during live play."""

import asyncio
import re
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ..control.actions import ACTIONS
from ..errors import UserError
from ..live.session import Session
from ..tasks import running
from .keyboard import keyboard

_ORIGIN = "terminal"
_POLL_S = 0.02
_NAMES = {action.shortcut: name for name, action in ACTIONS.items() if action.shortcut}
_ARROWS = {"\x1b[c": "n", "\x1boc": "n", "\x1b[d": "p", "\x1bod": "p"}  # Right and left.
_QUIT = "q"
_KEY = re.compile(r"\x1b[\[O][0-9;]*.|.", re.DOTALL)  # The down arrow ends in B, and is no bypass.


@asynccontextmanager
async def shortcuts(session: Session) -> AsyncIterator[None]:
    """It does nothing unless standard input is a terminal."""
    if not (sys.stdin and sys.stdin.isatty()):
        yield
        return

    async def attend(read: Callable[[], str]) -> None:
        while True:
            for key in _KEY.findall(read()):
                try:
                    _dispatch(session, key)
                except UserError as error:
                    session.warn(f"Kept the current settings. {error}")
            await asyncio.sleep(_POLL_S)

    with keyboard() as read:
        session.say(_help())
        async with running(attend(read)):
            yield


def _help() -> str:
    named = (f"{key.strip() or 'space'} {name.replace('_', ' ')}" for key, name in _NAMES.items())
    return f"Keys: {', '.join(named)}, {_QUIT} quit."


def _dispatch(session: Session, typed: str) -> None:
    typed = typed.lower()
    if typed == _QUIT:
        session.stop()
    elif name := _NAMES.get(_ARROWS.get(typed, typed)):
        ACTIONS[name].press(session, _ORIGIN)
        if name == "panic":  # The status line would show nothing of it.
            session.say("Released every note.")
