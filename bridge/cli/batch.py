"""A batch as the terminal shows it: a progress bar, a line for each file, and the exit status."""

import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import typer

from ..batch.job import Job, Outcome, Recipe
from ..batch.workers import run_jobs
from ..exports.formats import PITCH_CSV
from ..kernel_cache import kernels_are_cached
from .terminal import say, warn


def run_batch(jobs: Sequence[Job], recipe: Recipe, problems: Sequence[str] = ()) -> None:
    """`problems` are those that were found while planning. They fail the batch as a file does."""
    for problem in problems:
        warn(f"Error: {problem}")
    if jobs and not kernels_are_cached() and sys.stderr.isatty():
        warn("Compiling the engine for this computer. This happens only once.")
    failures: list[Job] = []
    total_bytes = sum(job.size_bytes for job in jobs)
    done_bytes: dict[Path, float] = {}

    with _progress_bar(total_bytes) as advance, _exiting_on_sigterm():

        def report(job: Job, news: float | Outcome) -> None:
            done = job.size_bytes * (1.0 if isinstance(news, Outcome) else news)
            advance(done - done_bytes.get(job.source, 0))
            done_bytes[job.source] = done
            if isinstance(news, Outcome):
                _tell(job, news)
                if news.error:
                    failures.append(job)

        run_jobs(jobs, recipe, report)
    if failures and len(jobs) > 1:
        warn(f"{len(failures)} of {len(jobs)} files could not be converted.")
    if failures or problems:
        raise typer.Exit(1)


def _tell(job: Job, outcome: Outcome) -> None:
    if outcome.error:
        warn(f"Error: {outcome.error}")
        return
    for warning in outcome.warnings:
        warn(f"Warning: {warning}")
    line = f"{job.source} -> {', '.join(map(str, job.outputs))}"
    if set(job.outputs.values()) != {PITCH_CSV}:
        line += f" ({outcome.note_count} {'note' if outcome.note_count == 1 else 'notes'})"
    say(line)


@contextmanager
def _progress_bar(total: float) -> Iterator[Callable[[float], None]]:
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # Lines for the terminal are printed above the bar, and those for a pipe go there untouched.
    console = Console(stderr=True, soft_wrap=True)
    with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("Converting", total=total)
        yield lambda amount: bar.advance(task, amount)


@contextmanager
def _exiting_on_sigterm() -> Iterator[None]:
    """Leaving by an exception removes unfinished files, as Ctrl-C does."""
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
