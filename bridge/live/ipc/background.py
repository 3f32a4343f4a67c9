"""Runs heavy work in a process of low priority: the engine is too much for the host's loop."""

import asyncio
import os
import select
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeAlias, TypeVar, cast

from ...errors import UserError
from ...kernel_cache import prepare_kernel_cache
from ...quick_start import load_numba_quickly
from .channel import Link
from .protocol import Failed
from .supervisor import Supervisor

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[float], None]  # It is told how much is done, from 0 to 1.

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


def load_engine() -> None:
    """Work that needs the engine calls this before it imports it."""
    prepare_kernel_cache()
    load_numba_quickly()


def _serve(link: Link, gives_way: bool) -> None:
    if gives_way:
        _lower_priority()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    told = 0.0

    def tell(done: float) -> None:
        nonlocal told
        if round(done, 2) != told:
            link.send(told := round(done, 2))

    link.send(_Ready())
    while link.is_open:
        select.select([link], [], [])
        for work in link.receive():
            link.send(_Done(cast(Callable[[Progress], object], work)(tell)))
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
            case _Ready() if self._link:
                self._link.send(self._request)
                self._flush()
            case _Done(result):
                self.result, self._is_finished = result, True
            case float():
                self._on_progress(report)

    def _flush(self) -> None:
        if self._link and not self._link.flush():
            asyncio.get_running_loop().call_later(_FLUSH_S, self._flush)

    def _falls_back(self, fault: Failed) -> bool:
        self._on_fault(fault)  # Here, so that the cause is told with no preface.
        return False

    def _on_fault(self, fault: Failed) -> None:
        raise UserError(fault.cause)
