"""Writes to the terminal from a thread, for services on the host's loop.

A write waits for as long as text is selected in a Windows console, after Ctrl-S elsewhere, and
while a pipe is full. Bypass and panic must work meanwhile.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import ParamSpec, Self

Arguments = ParamSpec("Arguments")

_BACKLOG = 1000  # Writes that may wait. Later ones are dropped.


class Printer:
    """It calls functions that write, in order. Leaving its block waits for the last."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "terminal")
        self._room = threading.Semaphore(_BACKLOG)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.drained()
        self._thread.shutdown()

    def queue(
        self, write: Callable[Arguments, object], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> None:
        def work() -> None:
            self._room.release()
            with suppress(OSError):  # A closed terminal or pipe must not stop the music.
                write(*args, **kwargs)

        if self._room.acquire(blocking=False):
            self._thread.submit(work)

    async def drained(self) -> None:
        """Whoever redraws awaits this, so that no stale pictures pile up."""
        await asyncio.wrap_future(self._thread.submit(lambda: None))
