"""What long work shows in the terminal, and how it is stopped."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..kernel_cache import kernels_are_cached
from .terminal import warn


def tell_if_compiling() -> None:
    """Call it before the engine first runs, so that a first start does not seem to hang."""
    if sys.stderr.isatty() and not kernels_are_cached():
        warn("Compiling the engine for this computer. This happens only once.")


@contextmanager
def progress_bar(total: float) -> Iterator[Callable[[float], None]]:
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
def exiting_on_sigterm() -> Iterator[None]:
    """Leaving by an exception removes unfinished files, as Ctrl-C does."""
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
