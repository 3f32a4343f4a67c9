"""commands.md, from the commands' own help."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import typer

from pitchwire.bridge.cli.app import COMMANDS, build_app

_TOP = """# Commands

Every command and flag. `pitchwire COMMAND --help` prints the same, and `pitchwire --version` prints
the version. This page is [generated from the code](contributing.md#generated-files).
"""


def page() -> str:
    root: Any = typer.main.get_command(build_app())  # Its class differs between typer's versions.
    commands = root.commands
    return "\n".join([_TOP, *(part for name in COMMANDS for part in _parts(name, commands[name]))])


def _parts(name: str, command: Any) -> Iterator[str]:
    text, _, examples = inspect.cleandoc(command.help).partition("\b")
    yield f"## `{name}`\n\n{text.strip()}\n"
    lines = "".join(f"{line.strip()}\n" for line in examples.strip().splitlines()[1:])
    yield f"```sh\n{lines}```\n"
    if rows := "".join(_row(command, each) for each in command.params):
        yield f"| Argument | Meaning |\n|---|---|\n{rows}"
    for word, below in getattr(command, "commands", {}).items():
        yield from _parts(f"{name} {word}", below)


def _row(command: Any, argument: Any) -> str:
    is_option = argument.param_type_name == "option"
    shown = argument.get_help_record(typer.Context(command))[0]
    value = argument.metavar or "".join(re.findall(r"\w+(?:\|\w+)+", shown))
    typed = f"{', '.join(argument.opts) * is_option} {value}".strip().replace("|", "\\|")
    default = getattr(argument.default, "value", argument.default)
    is_worth_saying = default not in (None, False)
    return f"| `{typed}` | {argument.help}{f' Default: {default}.' * is_worth_saying} |\n"
