"""Finishes a take in a process of low priority: the engine is too heavy for the host."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from ..errors import UserError
from ..kernel_cache import prepare_kernel_cache
from ..live.link import Link
from ..live.messages import Failed
from ..live.supervisor import Supervisor

_NICENESS = 10
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000
_PATIENCE_S = 24 * 3600.0


async def finish_apart(folder: Path) -> float:
    """The take's length in seconds. Raises UserError, and then leaves it for another try."""
    finisher = _Finisher(folder)
    await finisher.run()
    return finisher.length_s


def _finish(link: Link, folder: Path) -> None:
    if sys.platform == "win32":
        from ctypes import c_void_p, windll

        this_process = c_void_p(-1)
        windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)
    prepare_kernel_cache()
    from .finishing import finish

    link.send(finish(folder))


class _Finisher(Supervisor[Path]):
    def __init__(self, folder: Path) -> None:
        super().__init__("finisher", _finish, start_patience_s=_PATIENCE_S)
        self.length_s = 0.0
        self._folder = folder

    def _job(self) -> Path:
        return self._folder

    def _on_report(self, report: object) -> None:
        if isinstance(report, float):
            self.length_s, self._is_finished = report, True

    def _falls_back(self, fault: Failed) -> bool:
        self._on_fault(fault)
        return False

    def _on_fault(self, fault: Failed) -> None:
        raise UserError(fault.cause)
