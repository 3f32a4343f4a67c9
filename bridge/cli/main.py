"""The entry point: runs the command, and turns users' mistakes into plain messages."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Any

from ..errors import UserError, reason
from ..windows_console import take_closing_as_ctrl_c
from .terminal import INTERRUPTED, printable, warn


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 0 on success, 1 if the work failed, 2 for a wrong command line, 130 on Ctrl-C."""
    _prepare_streams()
    take_closing_as_ctrl_c()
    # No array here is large enough for BLAS threads, which are slow to start and then spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        try:
            _run(arguments)
        finally:
            _flush_output()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:  # Such as a full disk behind standard output.
        where = f' ("{error.filename}")' if error.filename else ""
        warn(f"Error: The system refused: {reason(error)}{where}.")
        sys.exit(1)


def _run(arguments: Sequence[str] | None) -> None:
    """The imports are here so that Ctrl-C is caught during them too."""
    import typer

    from ...engine.parameter import ParameterError
    from ..kernel_cache import prepare_kernel_cache
    from .app import COMMANDS, build_app

    usage_error: Any = typer.BadParameter.__base__  # Typer does not export it.
    first_word = (sys.argv[1:] if arguments is None else arguments)[:1]
    try:
        _check_current_folder()
        for notice in prepare_kernel_cache():
            warn(notice)
        app = build_app([name for name in COMMANDS if name in first_word] or COMMANDS)
        sys.exit(app(arguments, prog_name="pitchwire", standalone_mode=False) or 0)
    except usage_error as error:
        if first_word:  # Otherwise the message is the help.
            error.message = printable(error.message)
        error.show()
        sys.exit(error.exit_code)
    except (UserError, ParameterError) as error:
        warn(*(f"Error: {message}" for message in error.args))
        sys.exit(1)


def _flush_output() -> None:
    """What cannot be written is dropped, or Python would try again at exit and print its error."""
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # A reader such as `head` has had enough.
            raise


def _prepare_streams() -> None:
    """A launcher may have closed them, and a name may be in a script that a pipe lacks."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", errors="replace"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _check_current_folder() -> None:
    try:
        os.getcwd()  # noqa: PTH109 (pathlib is slow to import.)
    except FileNotFoundError:
        raise UserError("The current folder has been deleted. Change to another one.") from None
