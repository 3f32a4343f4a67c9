"""Running jobs on several cores. The engine keeps the GIL, so each core needs a process."""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import TypeAlias, cast

from ..quick_start import load_numba_quickly
from .job import Job, Outcome, Recipe

# Told of a job how much of it is done, from 0 to 1, and at last its outcome.
Report: TypeAlias = Callable[[Job, float | Outcome], None]

_MAX_WORKERS = 8  # Each takes some 200 MB, and a DAW may be running too.
_BYTES_PER_WORKER = 2**20  # With less to do, a worker would only cost its start.
_CLEAN_UP_S = 10.0  # It takes a moment, unless the worker is deep in the compiler.


def run_jobs(jobs: Sequence[Job], recipe: Recipe, report: Report) -> None:
    worthwhile = sum(job.size_bytes for job in jobs) // _BYTES_PER_WORKER
    count = min(len(jobs), worthwhile, _cores(), _MAX_WORKERS)
    if count > 1:
        run_in_workers(jobs, recipe, report, count)
        return
    load_numba_quickly()
    from .conversion import convert_file

    for job in jobs:
        report(job, convert_file(job, recipe, partial(report, job)))


def run_in_workers(jobs: Sequence[Job], recipe: Recipe, report: Report, count: int) -> None:
    """The largest files go first, so that the cores finish together."""
    waiting = deque(sorted(jobs, key=lambda job: -job.size_bytes))
    workers: list[_Worker] = []
    busy: dict[Connection, Job] = {}

    def hand_out(connection: Connection | None) -> None:
        if waiting:
            if connection is None:
                workers.append(_Worker(recipe))
                connection = workers[-1].connection
            busy[connection] = waiting.popleft()
            with suppress(OSError):  # A dead worker shows when its answer is read.
                connection.send(busy[connection])

    try:
        for _ in range(count):
            hand_out(None)
        while busy:
            for connection in cast(list[Connection], wait(busy)):
                job = busy[connection]
                try:
                    news, survivor = connection.recv(), connection
                except (EOFError, OSError):
                    news, survivor = _crashed(job), None
                if isinstance(news, Outcome):
                    del busy[connection]
                    hand_out(survivor)
                report(job, news)
    finally:
        for worker in workers:
            worker.ask_to_stop(is_busy=worker.connection in busy)
        for worker in workers:
            worker.wait()


class _Worker:
    def __init__(self, recipe: Recipe) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, recipe), daemon=True)
        self._process.start()
        far_end.close()

    def ask_to_stop(self, *, is_busy: bool) -> None:
        """At its next block it finds the pipe closed, and removes its unfinished files."""
        self.connection.close()
        if is_busy and sys.platform != "win32":  # Compiling has no blocks.
            self._process.terminate()

    def wait(self) -> None:
        self._process.join(_CLEAN_UP_S)
        self._process.kill()
        self._process.join()


def _serve(connection: Connection, recipe: Recipe) -> None:
    def send_progress(done: float) -> None:
        try:
            connection.send(done)
        except OSError:
            sys.exit()

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent, which stops us.
    signal.signal(signal.SIGTERM, _stop_once)
    load_numba_quickly()
    from .conversion import convert_file

    with suppress(EOFError, ConnectionError, SystemExit):
        while True:
            connection.send(convert_file(connection.recv(), recipe, send_progress))
    os._exit(0)  # Nothing is left open, and unloading numba would keep the parent waiting.


def _stop_once(*_: object) -> None:
    if not isinstance(sys.exception(), SystemExit):  # Let a clean-up that has begun run on.
        sys.exit()


def _crashed(job: Job) -> Outcome:
    return Outcome(error=f'The conversion of "{job.source}" stopped abruptly. Try it by itself.')


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
