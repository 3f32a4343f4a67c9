"""A batch as the terminal shows it: a progress bar, a line for each file, and the exit status."""

from collections.abc import Sequence
from pathlib import Path

import typer

from ..batch.job import Job, Outcome, Recipe
from ..batch.workers import run_jobs
from ..files.exports.formats import PITCH_CSV
from .progress import exiting_on_sigterm, progress_bar, tell_if_compiling
from .terminal import say, warn


def run_batch(jobs: Sequence[Job], recipe: Recipe, problems: Sequence[str] = ()) -> None:
    """`problems` are those that were found while planning. They fail the batch as a file does."""
    for problem in problems:
        warn(f"Error: {problem}")
    if jobs:
        tell_if_compiling()
    failures: list[Job] = []
    total_bytes = sum(job.size_bytes for job in jobs)
    done_bytes: dict[Path, float] = {}

    with progress_bar(total_bytes) as advance, exiting_on_sigterm():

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
    if outcome.found:
        say(f"Found {outcome.found}.")
