"""A transcriber that decides on one chunk of a file while it listens to the next."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from ...engine.settings import Settings
from ...engine.structs import Records
from ...engine.transcriber import Transcriber


class TwoCoreTranscriber(Transcriber):
    """It gives the same events, a chunk later."""

    def __init__(self, rate_hz: float, settings: Settings) -> None:
        super().__init__(rate_hz, settings)
        self._thread = ThreadPoolExecutor(1)  # Its thread ends when it is no longer referred to.
        self._deciding: Future[None] | None = None

    def _decide(self, is_last: bool) -> Records:
        if self._deciding:
            self._deciding.result()
        decided = self._play(self._look_ahead.take())
        if is_last:
            self._deciding = None
            return np.concatenate([decided, super()._decide(is_last)])
        self._deciding = self._begin(self._hand_over(is_last))
        return decided

    def _begin(self, work: Callable[[], None]) -> Future[None]:
        """Wait until the work is under way: listening keeps the GIL, and would hold it up."""
        has_begun = threading.Event()

        def announce_and_work() -> None:
            has_begun.set()
            work()

        deciding = self._thread.submit(announce_and_work)
        has_begun.wait()
        return deciding
