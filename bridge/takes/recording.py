"""One take on its way to the disk, in a thread, so that the host's loop never waits for it."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

from ..errors import reason
from .chunk import Chunk
from .folder import Claim, new_folder
from .lead_in import Opening
from .writer import TakeWriter

Result = TypeVar("Result")

_BACKLOG_BYTES = 16 << 20  # Nearly two minutes at 48 kHz, for a disk that has stalled.
_CHECK_S = 0.25  # Between looks at whether the folder is still there.


def in_thread(work: Callable[[], Result]) -> asyncio.Future[Result]:
    """Unlike with asyncio's own threads, a disk that never answers cannot stop the exit."""
    future: Future[Result] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return asyncio.wrap_future(future)


class Recording:
    """Nothing reaches the disk before the first sound."""

    def __init__(self, takes: Path, opening: Opening, label: str = "", age_s: float = 0) -> None:
        self.length_s = 0.0  # Since the button.
        self.problem = ""  # Why it stopped by itself.
        self.claim: Claim | None = None
        self._takes, self._label, self._age_s = takes, label, age_s
        self._opening, self._start_s = opening.messages, opening.start_s
        self._queue: SimpleQueue[Chunk | None] = SimpleQueue()
        self._added_bytes = self._written_bytes = 0
        self._most_bytes = _BACKLOG_BYTES + sum(len(chunk.pcm) for chunk in opening.chunks)
        self._before = opening.chunks  # They wait until there is sound from after the button.
        if opening.has_begun:
            self._put([])
        self.written = in_thread(self._write)

    def add(self, chunk: Chunk) -> None:
        self.length_s += chunk.length_s + ((chunk.gap_s or 0) if self.length_s else 0)
        self._put([chunk])

    @property
    def is_swamped(self) -> bool:
        return self._added_bytes - self._written_bytes > self._most_bytes

    def stop(self) -> None:
        self._queue.put(None)

    def _put(self, chunks: list[Chunk]) -> None:
        for chunk in (*self._before, *chunks):
            self._added_bytes += len(chunk.pcm)
            self._queue.put(chunk)
        self._before = []

    def _write(self) -> None:
        chunks = iter(self._queue.get, None)
        for first in chunks:
            if first.pcm:
                try:
                    self._write_from(first, chunks)
                except OSError as error:
                    self.problem = f'Cannot write in "{self._takes}": {reason(error)}.'
                return
            self._opening += [message for _, message in first.events]

    def _write_from(self, first: Chunk, rest: Iterable[Chunk]) -> None:
        started = datetime.now().astimezone() - timedelta(seconds=self._age_s)
        self.claim = Claim(new_folder(self._takes, started, self._label))
        writer = TakeWriter(self.claim.folder, started, first.rate_hz, self._opening, self._start_s)
        try:
            writer.add(first)
            check_at_s = 0.0
            for chunk in rest:
                writer.add(chunk)
                self._written_bytes += len(chunk.pcm)
                if time.monotonic() >= check_at_s:
                    check_at_s = time.monotonic() + _CHECK_S
                    if not writer.is_in_place:
                        break
        finally:
            if not writer.is_in_place:
                self._rescue(writer, self.claim, started)
            writer.close()

    def _rescue(self, writer: TakeWriter, lost: Claim, started: datetime) -> None:
        self.problem = f'The folder "{lost.folder}" has vanished.'
        self.claim = None
        lost.release()
        with suppress(OSError):
            self.claim = Claim(new_folder(self._takes, started, "rescued"))
            writer.copy_to(self.claim.folder)
