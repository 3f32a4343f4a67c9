"""Read keys as they are pressed, and leave the terminal as it was found."""

import os
import select
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

if sys.platform == "win32":
    import msvcrt

    _ARROWS = {"M": "\x1b[C", "K": "\x1b[D"}

    @contextmanager
    def keyboard() -> Iterator[Callable[[], str]]:
        def read() -> str:
            key = msvcrt.getwch() if msvcrt.kbhit() else ""
            return _ARROWS.get(msvcrt.getwch(), "") if key in ("\0", "\xe0") else key

        yield read

else:
    import termios
    import tty

    @contextmanager
    def keyboard() -> Iterator[Callable[[], str]]:
        """Gives a function that returns what has been typed, and never waits."""
        terminal = _Terminal(sys.stdin.fileno())
        before = signal.signal(signal.SIGTSTP, terminal.suspend)
        try:
            yield terminal.read
        finally:
            signal.signal(signal.SIGTSTP, before)
            terminal.restore()

    class _Terminal:
        """A job in the background must not touch its terminal: the system would stop it."""

        def __init__(self, descriptor: int) -> None:
            self._descriptor = descriptor
            self._found: list[Any] | None = None

        def read(self) -> str:
            with suppress(OSError, termios.error):  # The terminal may have closed.
                if self._is_ours():
                    if self._found is None:
                        self._found = termios.tcgetattr(self._descriptor)
                        tty.setcbreak(self._descriptor, termios.TCSANOW)
                    if select.select([self._descriptor], [], [], 0)[0]:
                        return os.read(self._descriptor, 256).decode(errors="replace")
            return ""

        def restore(self) -> None:
            found, self._found = self._found, None
            with suppress(termios.error):
                if found and self._is_ours():
                    termios.tcsetattr(self._descriptor, termios.TCSANOW, found)

        def suspend(self, *_: object) -> None:
            self.restore()
            signal.raise_signal(signal.SIGSTOP)

        def _is_ours(self) -> bool:
            try:
                return os.tcgetpgrp(self._descriptor) == os.getpgrp()
            except OSError:  # It is not the controlling terminal, so it has no background.
                return True
