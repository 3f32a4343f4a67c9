"""commands.md, from the commands' own help."""

import inspect
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

import typer

from pitchwire.bridge.cli.app import COMMANDS, build_app

_TOP = """# Commands

Every command and flag. `pitchwire COMMAND --help` prints the same, and `pitchwire --version` prints
the version. This page is [generated from the code](contributing.md#generated-files).

## Shared flags
"""
_SHARED_BY = 3  # A flag that means the same in so many commands is explained once.


class _Row(NamedTuple):
    name: str
    typed: str
    meaning: str


def page() -> str:
    root: Any = typer.main.get_command(build_app())  # Its class differs between typer's versions.
    commands = dict(each for name in COMMANDS for each in _family(name, root.commands[name]))
    uses = Counter(row for command in commands.values() for row in _rows(command))
    shared = [row for row, count in uses.items() if count >= _SHARED_BY and row.name[0] == "-"]
    parts = (part for name, command in commands.items() for part in _parts(name, command, shared))
    return "\n".join([_TOP, _table(shared), *parts])


def _family(name: str, command: Any) -> Iterator[tuple[str, Any]]:
    yield name, command
    for word, below in getattr(command, "commands", {}).items():
        yield from _family(f"{name} {word}", below)


def _parts(name: str, command: Any, shared: Collection[_Row]) -> Iterator[str]:
    text, _, examples = inspect.cleandoc(command.help).partition("\b")
    yield f"## `{name}`\n\n{text.strip()}\n"
    lines = "".join(f"{line.strip()}\n" for line in examples.strip().splitlines()[1:])
    yield f"```sh\n{lines}```\n"
    rows = list(_rows(command))
    if own := [row for row in rows if row not in shared]:
        yield _table(own)
    if names := [f"`{row.name}`" for row in rows if row in shared]:
        yield f"[Shared flags](#shared-flags): {', '.join(names)}.\n"


def _table(rows: Iterable[_Row]) -> str:
    lines = "".join(f"| `{row.typed}` | {row.meaning} |\n" for row in rows)
    return f"| Argument | Meaning |\n|---|---|\n{lines}"


def _rows(command: Any) -> Iterator[_Row]:
    for argument in command.params:
        is_option = argument.param_type_name == "option"
        flags = ", ".join(argument.opts + argument.secondary_opts) * is_option
        shown = argument.get_help_record(typer.Context(command))[0]
        value = argument.metavar or "".join(re.findall(r"\w+(?:\|\w+)+", shown))
        default = getattr(argument.default, "value", argument.default)
        is_worth_saying = default not in (None, False)
        meaning = argument.help + f" Default: {default}." * is_worth_saying
        yield _Row(argument.opts[0], f"{flags} {value}".strip().replace("|", "\\|"), meaning)
