"""The list of commands, and the flags that come before one."""

import importlib
from collections.abc import Sequence
from typing import Annotated

import typer

from .terminal import say

# Each is a function, or a group of them, in the module of the same name.
COMMANDS = (
    "app",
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
_OTHER_MODULES = {"app": "desktop"}  # This one has its name.


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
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
        module = importlib.import_module(f".{_OTHER_MODULES.get(name, name)}", __package__)
        command = getattr(module, name)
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
      pitchwire app --install
      pitchwire demo
      pitchwire run --preset guitar
      pitchwire convert solo.wav --preset voice
    """
