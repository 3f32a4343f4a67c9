"""What a Windows console does to its processes. Elsewhere none of this does anything.

Closing it calls each one's handler, and kills the process when that returns, or after 5 seconds.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_CTRL_CLOSE_EVENT = 2

if sys.platform == "win32":
    import threading
    from ctypes import WINFUNCTYPE, c_int, c_ulong, windll

    @WINFUNCTYPE(c_int, c_ulong)
    def _on_event(event: int) -> bool:
        """Windows calls it in a thread of its own, which ends with the process."""
        if event == _CTRL_CLOSE_EVENT:
            signal.raise_signal(signal.SIGINT)
            threading.Event().wait()
        return False


def take_closing_as_ctrl_c() -> None:
    """So that there is time to end the note and to save the take."""
    if sys.platform == "win32":
        windll.kernel32.SetConsoleCtrlHandler(_on_event, True)


def leave_console() -> None:
    """For a child, which must outlive the console to end the note."""
    if sys.platform == "win32":
        windll.kernel32.FreeConsole()


@contextmanager
def ctrl_c_ignored() -> Iterator[None]:
    """A process that is started meanwhile ignores it for good."""
    if sys.platform == "win32":
        windll.kernel32.SetConsoleCtrlHandler(None, True)
    try:
        yield
    finally:
        if sys.platform == "win32":
            windll.kernel32.SetConsoleCtrlHandler(None, False)
