"""Runs heavy work in a process of low priority: the engine is too much for the host's loop."""

import asyncio
import os
import select
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeVar, cast

from ...errors import UserError
from ...tasks import Progress
from .channel import IpcChannel
from .protocol import Failed
from .supervisor import Supervisor

Result = TypeVar("Result")

_NICENESS = 5  # Any lower a priority, and a busy DAW would hold a take up for minutes.
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000
_PATIENCE_S = 24 * 3600.0  # It may say nothing until it is done, and a take may be hours long.
_FLUSH_S = 0.001


class _Ready(NamedTuple):
    """The child asks for its work. Given at its start, a large one would make the host wait."""


class _Done(NamedTuple):
    result: object


async def in_background(
    work: Callable[[Progress], Result],
    on_progress: Progress = lambda _: None,
    *,
    gives_way: bool = True,
) -> Result:
    """`work` is pickled. It gives way to live play, unless that has ended and the player waits.

    Any failure is raised as a UserError. Cancelling this kills the process.
    """
    supervisor = _Background(work, on_progress, gives_way)
    await supervisor.run()
    return cast(Result, supervisor.result)


def _serve(ipc: IpcChannel, gives_way: bool) -> None:
    if gives_way:
        _lower_priority()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    told = 0.0

    def tell(done: float) -> None:
        nonlocal told
        if round(done, 2) != told:
            ipc.send(told := round(done, 2))

    ipc.send(_Ready())
    while ipc.is_open:
        select.select([ipc], [], [])
        for work in ipc.receive():
            ipc.send(_Done(cast(Callable[[Progress], object], work)(tell)))
            return


def _lower_priority() -> None:
    if sys.platform == "win32":
        from ctypes import c_void_p, windll

        this_process = c_void_p(-1)
        windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)


class _Background(Supervisor[bool]):
    def __init__(self, work: object, on_progress: Progress, gives_way: bool) -> None:
        super().__init__("background work", _serve, start_patience_s=_PATIENCE_S)
        self.result: object = None
        self._request, self._on_progress, self._gives_way = work, on_progress, gives_way

    def _job(self) -> bool:
        return self._gives_way

    def _on_report(self, report: object) -> None:
        match report:
            case _Ready() if self._ipc:
                self._ipc.send(self._request)
                self._flush()
            case _Done(result):
                self.result, self._is_finished = result, True
            case float():
                self._on_progress(report)

    def _flush(self) -> None:
        if self._ipc and not self._ipc.flush():
            asyncio.get_running_loop().call_later(_FLUSH_S, self._flush)

    def _falls_back(self, fault: Failed) -> bool:
        self._on_fault(fault)  # Here, so that the cause is told with no preface.
        return False

    def _on_fault(self, fault: Failed) -> None:
        raise UserError(fault.cause)
