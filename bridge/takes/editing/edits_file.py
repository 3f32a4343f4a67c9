"""A take's edits.json. A change names only what it changes, so two pages undo nothing of each
other's: it is a JSON merge patch (RFC 7396), in which null removes.
"""

import json
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from ....engine.parameter import ParameterError
from ...atomic import atomic_file
from ...errors import UserError, reason
from .edits import Edits, parse_edits

EDITS = "edits.json"
FORMAT = 1

_LOCK = ".edits.lock"
_LOCK_PATIENCE_S = 10.0
_turn = threading.Lock()  # Among this pitchwire's pages, even on a drive that has no locks.

Table = dict[str, Any]


class NotSavedError(UserError):
    """The change was sound, and the disk would not take it. It may be tried again."""


def read_edits(folder: Path) -> tuple[Table, Edits]:
    """As stored, and as checked. A take that has none gives empty ones. Raises UserError."""
    path = folder / EDITS
    try:
        table = json.loads(path.read_text("utf-8-sig"))
        if (found := table["format"]) <= FORMAT:
            return table, parse_edits(table)
    except FileNotFoundError:
        return {}, parse_edits({})
    except OSError as error:
        raise UserError(f'Cannot read "{path}": {reason(error)}.') from error
    except (UserError, ParameterError, ValueError, TypeError, KeyError, RecursionError) as error:
        raise UserError(
            f'"{path}" is damaged ({str(error).rstrip(".")}). '
            "Move it away to have the take as it was recorded."
        ) from error
    raise UserError(f'"{path}" is in format {found}, from a newer pitchwire. Upgrade to read it.')


def change_edits(folder: Path, patch: Table) -> None:
    """It is on the disk when this returns. After a UserError, nothing has changed."""
    with _alone_in(folder):
        table = {"format": FORMAT} | _merged(read_edits(folder)[0], patch | {"format": None})
        try:
            parse_edits(table)
        except ParameterError as error:
            raise UserError(str(error)) from error
        try:
            with atomic_file(folder / EDITS, overwrite=True) as file:
                file.write(json.dumps(table, indent=1).encode())
        except UserError as error:
            raise NotSavedError(str(error)) from error


def _merged(old: object, patch: Table) -> Table:
    """A table that is left empty goes too, so that an edit and its undoing leave no trace."""
    table = dict(old) if isinstance(old, dict) else {}
    for name, value in patch.items():
        table[name] = _merged(table.get(name), value) if isinstance(value, dict) else value
        if table[name] is None or table[name] == {}:
            del table[name]
    return table


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    from filelock import FileLock

    with _turn, ExitStack() as stack:
        try:
            folder.stat()  # The lock would make it anew.
            with suppress(NotImplementedError):
                stack.enter_context(FileLock(folder / _LOCK, timeout=_LOCK_PATIENCE_S))
        except OSError as error:
            raise NotSavedError(f'Cannot write in "{folder}": {reason(error)}.') from error
        yield
