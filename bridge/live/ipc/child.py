"""What every child process does around its own work."""

import atexit
import faulthandler
import multiprocessing
import os
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...errors import UserError
from ...windows_console import leave_console
from .channel import IpcChannel
from .protocol import Failed

Job = TypeVar("Job")

_STOPS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
STOP_SIGNALS = [each for each in signal.Signals if each.name in _STOPS]
# A terminal or a service manager sends these to every process of the group. Only the host obeys,
# so that no child stops with a note on.
GROUP_SIGNALS = [each for each in signal.Signals if each.name in (*_STOPS, "SIGTSTP")]
_CLOSING_S = 0.5  # Time to close ports.
LAST_WORK_S = 1.7  # Time to end a note, put the synth to rest, repeat both, and then close.


def run_child(work: Callable[[IpcChannel, Job], None], end: socket.socket, job: Job) -> None:
    for number in GROUP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    if not sys.flags.dev_mode:
        # ALSA and JACK print their own complaints, which would tear the status line.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        # On Windows the old one writes only to a console, and raises on anything else.
        sys.stderr = open(2, "w", errors="replace", closefd=False)  # noqa: SIM115
        leave_console()
    threading.Thread(target=_exit_after_host, daemon=True).start()
    ipc = IpcChannel(end)
    # This handler runs last. Those of libraries come first, since a JACK client that just vanishes
    # gives the DAW a dropout. It holds `ipc`, whose closing tells the host that they are done.
    atexit.register(lambda _: os._exit(0), ipc)
    try:
        work(ipc, job)
    except UserError as error:
        ipc.send(Failed(str(error), is_refusal=True))
    except Exception as error:
        ipc.send(Failed(f"{type(error).__name__}: {error}", is_refusal=False))
        traceback.print_exc()
    ipc.finish()
    exit_soon()  # PortAudio never finishes closing if its server has died.


def exit_soon(after_s: float = _CLOSING_S) -> None:
    """End this process shortly, even if a driver hangs while it holds the GIL."""
    faulthandler.dump_traceback_later(after_s, exit=True, file=2)


@contextmanager
def exit_if_stuck(after_s: float) -> Iterator[None]:
    """End this process if the block takes so long. The host then starts another."""
    exit_soon(after_s)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
        # There is one timer, and the host's death may have set it too.
        if (host := multiprocessing.parent_process()) and not host.is_alive():
            exit_soon(LAST_WORK_S)


def _exit_after_host() -> None:
    """The work may be stuck in a driver or a compiler, where it cannot see `ipc` close."""
    if host := multiprocessing.parent_process():
        host.join()
        exit_soon(LAST_WORK_S)
