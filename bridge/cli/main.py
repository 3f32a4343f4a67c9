"""The entry point: finds the command, and turns users' mistakes into plain messages."""

import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from ...engine.parameter import ParameterError
from ..errors import UserError
from ..kernel_cache import prepare_kernel_cache
from .terminal import say, warn

# Each is a function, or a group of them, in the module of the same name.
_COMMANDS = (
    "run",
    "demo",
    "convert",
    "pitch",
    "partials",
    "calibrate",
    "tune",
    "find",
    "devices",
    "presets",
    "touchosc",
)


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 0 on success, 1 if the work failed, 2 for a wrong command line, 130 on Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A name may be in a script that a pipe lacks.
    # No array here is large enough for BLAS threads, which are slow to start and then spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for notice in prepare_kernel_cache():
        warn(notice)
    first_word = (sys.argv[1:] if arguments is None else arguments)[:1]
    app = _app([name for name in _COMMANDS if name in first_word] or _COMMANDS)
    try:
        app(arguments, prog_name="pitchwire")
    except (UserError, ParameterError) as error:
        warn(f"Error: {error}")
        sys.exit(1)


def _app(commands: Sequence[str]) -> typer.Typer:
    """Only the given commands are imported, so that none pays for the start of another."""
    app = typer.Typer(
        callback=_pitchwire,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in commands:
        command = getattr(importlib.import_module(f".{name}", __package__), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"pitchwire {version('pitchwire')}")
        raise typer.Exit


def _pitchwire(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Play or sing into a microphone, and a DAW receives MIDI at once.

    \b
    Examples:
      pitchwire demo
      pitchwire run --preset guitar
      pitchwire convert solo.wav --preset voice
    """
