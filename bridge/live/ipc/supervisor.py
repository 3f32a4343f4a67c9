"""Keep one child process running: start it, hear it, and replace it when it dies or freezes."""

import asyncio
import multiprocessing
import signal
import socket
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Generic

from ...errors import UserError
from ...windows_console import ctrl_c_ignored
from .channel import IpcChannel
from .child import GROUP_SIGNALS, LAST_WORK_S, Job, run_child
from .protocol import Failed, Stop
from .watchdog import read_until_closed

_START_PATIENCE_S = 30.0  # Imports from a cold disk, on a busy computer.
_STOP_PATIENCE_S = LAST_WORK_S + 0.3  # A little more than a child gives itself.
_KILL_PATIENCE_S = 0.8
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.1, 3.0  # Quick after a crash, and calm while unplugged.
_STEADY_S = 2.0  # A child that ran this long was worth starting, so the next follows at once.

DIED = Failed("its process died", is_refusal=False)


class Supervisor(ABC, Generic[Job]):
    """A subclass says what the child is to do, and what its reports and faults mean."""

    def __init__(
        self,
        name: str,
        work: Callable[[IpcChannel, Job], None],
        start_patience_s: float = _START_PATIENCE_S,
    ) -> None:
        self.has_started = asyncio.Event()  # Set once any child has got to work.
        self.waits = False  # Whether a first start that fails is tried again, like a later one.
        self._name = name
        self._work = work
        self._ipc: IpcChannel | None = None
        self._working_since_s: float | None = None
        self._start_patience_s = start_patience_s
        self._patience_s = start_patience_s  # A child that says nothing for longer is frozen.
        self._is_finished = False
        self._is_replacing = False  # The child is ending because it was told to make way.

    @abstractmethod
    def _job(self) -> Job:
        """What the next child is given."""

    @abstractmethod
    def _on_report(self, report: object) -> None: ...

    @abstractmethod
    def _on_fault(self, fault: Failed) -> None:
        """A child is gone and another will follow, unless this raises."""

    def _falls_back(self, fault: Failed) -> bool:
        """Whether the next child has something else to try, so that the fault is none."""
        return False

    async def run(self) -> None:
        """Until the work is finished or this is cancelled. A first start that fails is an error."""
        pause_s = _FIRST_PAUSE_S
        while fault := await self._run_one_child():
            if self._is_replacing or self._falls_back(fault):
                self._is_replacing, self._working_since_s = False, None
                continue
            if not (self.has_started.is_set() or self.waits):
                preface = "" if fault.is_refusal else f"The {self._name} could not start: "
                raise UserError(preface + fault.cause)
            since_s, self._working_since_s = self._working_since_s, None
            if since_s is not None and time.monotonic() - since_s > _STEADY_S:
                pause_s = 0.0
            self._on_fault(fault)
            await asyncio.sleep(pause_s)
            pause_s = min(max(2 * pause_s, _FIRST_PAUSE_S), _LONGEST_PAUSE_S)

    def _mark_working(self, patience_s: float) -> None:
        self._working_since_s = time.monotonic()
        self._patience_s = patience_s
        self.has_started.set()

    def _send(self, command: object) -> None:
        """A child that is still starting gets nothing, so that no backlog waits for it."""
        if self._ipc and self._working_since_s is not None:
            self._ipc.send(command)

    async def _run_one_child(self) -> Failed | None:
        ours, theirs = socket.socketpair()
        process = multiprocessing.get_context("spawn").Process(
            target=run_child, args=(self._work, theirs, self._job()), name=self._name
        )
        with theirs, _group_signals_held():
            process.start()
        self._ipc = ipc = IpcChannel(ours)
        self._patience_s = self._start_patience_s
        try:
            return await self._attend(ipc)
        except asyncio.CancelledError:
            if self._working_since_s is not None:
                ipc.send(Stop())
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._attend(ipc), _STOP_PATIENCE_S)
            raise
        finally:
            self._ipc = None
            ipc.close()
            process.kill()
            process.join(_KILL_PATIENCE_S)

    async def _attend(self, ipc: IpcChannel) -> Failed | None:
        fault = DIED

        def on_report(report: object) -> None:
            nonlocal fault
            if isinstance(report, Failed):
                fault = report
            else:
                self._on_report(report)

        if not await read_until_closed(ipc, on_report, lambda: self._patience_s):
            fault = Failed("it stopped answering", is_refusal=False)
        return None if self._is_finished else fault


@contextmanager
def _group_signals_held() -> Iterator[None]:
    """A child inherits the mask, so Ctrl-C cannot reach it before it has chosen to ignore it."""
    if sys.platform == "win32":
        with ctrl_c_ignored():
            yield
        return
    resource_tracker.ensure_running()  # Its own start would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, GROUP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
