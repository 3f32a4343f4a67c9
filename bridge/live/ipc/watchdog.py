"""Read a child's reports as they come, and notice when they stop."""

import asyncio
from collections.abc import Callable

from .channel import IpcChannel

# The whole computer may have stood still. The child then gets this much of its patience afterwards.
_GRACE_S = 0.1


async def read_until_closed(
    ipc: IpcChannel, on_report: Callable[[object], None], patience_s: Callable[[], float]
) -> bool:
    """False if the child fell silent for longer than `patience_s()`, which a report may change."""
    loop = asyncio.get_running_loop()
    watchdog = _Watchdog(ipc, on_report, patience_s)
    loop.add_reader(ipc, watchdog.read)
    try:
        return await watchdog.has_closed
    finally:
        loop.remove_reader(ipc)
        watchdog.timer.cancel()


class _Watchdog:
    """Reports come many times a second, so they wake no task and seldom touch the timer."""

    def __init__(
        self, ipc: IpcChannel, on_report: Callable[[object], None], patience_s: Callable[[], float]
    ) -> None:
        self._ipc, self._on_report, self._patience_s = ipc, on_report, patience_s
        self._loop = loop = asyncio.get_running_loop()
        self._heard_s = loop.time()
        self._is_in_grace = False
        self.has_closed: asyncio.Future[bool] = loop.create_future()
        self.timer = loop.call_at(self._overdue_s(), self._check)

    def read(self) -> None:
        if self.has_closed.done():
            return
        try:
            self._ipc.flush()
            for report in self._ipc.receive():
                self._heard_s, self._is_in_grace = self._loop.time(), False
                self._on_report(report)
        except Exception as error:  # The loop would only log it.
            self.has_closed.set_exception(error)
            return
        if not self._ipc.is_open:
            self.has_closed.set_result(True)
        elif not self._is_in_grace and self._overdue_s() < self.timer.when():
            self._check_at(self._overdue_s())

    def _overdue_s(self) -> float:
        return self._heard_s + self._patience_s() - _GRACE_S

    def _check_at(self, when_s: float) -> None:
        self.timer.cancel()
        self.timer = self._loop.call_at(when_s, self._check)

    def _check(self) -> None:
        self.read()  # Before judging: it may have been the host that slept.
        if self.has_closed.done():
            return
        if self._is_in_grace:
            self.has_closed.set_result(False)
        elif self._loop.time() < self._overdue_s():
            self._check_at(self._overdue_s())
        else:
            self._is_in_grace = True
            self._check_at(self._loop.time() + _GRACE_S)
