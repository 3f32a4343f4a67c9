"""Finishes a take in a process of low priority: the engine is too heavy for the host."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError
from ..kernel_cache import prepare_kernel_cache
from ..live.messages import Failed
from ..live.processes.link import Link
from ..live.processes.supervisor import Supervisor

_NICENESS = 5  # Any lower a priority, and a busy DAW would hold a take up for minutes.
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000
_PATIENCE_S = 24 * 3600.0  # It says nothing until it is done, and a take may be hours long.


class _Job(NamedTuple):
    folder: Path
    gives_way: bool  # To live play. Once that has ended, the player is waiting.


async def finish_apart(folder: Path, *, gives_way: bool) -> float:
    """The take's length in seconds. Raises UserError, and then leaves it for another try."""
    finisher = _Finisher(_Job(folder, gives_way))
    await finisher.run()
    return finisher.length_s


def _finish(link: Link, job: _Job) -> None:
    if job.gives_way:
        _lower_priority()
    prepare_kernel_cache()
    from .finishing import finish

    link.send(finish(job.folder))


def _lower_priority() -> None:
    if sys.platform == "win32":
        from ctypes import c_void_p, windll

        this_process = c_void_p(-1)
        windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)


class _Finisher(Supervisor[_Job]):
    def __init__(self, job: _Job) -> None:
        super().__init__("finisher", _finish, start_patience_s=_PATIENCE_S)
        self.length_s = 0.0
        self._only_job = job

    def _job(self) -> _Job:
        return self._only_job

    def _on_report(self, report: object) -> None:
        if isinstance(report, float):
            self.length_s, self._is_finished = report, True

    def _falls_back(self, fault: Failed) -> bool:
        self._on_fault(fault)  # Here, so that the cause is told with no preface.
        return False

    def _on_fault(self, fault: Failed) -> None:
        raise UserError(fault.cause)
