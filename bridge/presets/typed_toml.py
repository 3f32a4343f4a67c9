"""Reading a small TOML file as people type it and as their editors save it."""

import json
import re
import tomllib
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...engine.parameter import spelling
from ..errors import UserError
from .typed_text import QUOTES, decode, read_bytes

FORMAT = 1  # The newest format that this release reads, and the one that it writes.

_ASSIGNMENT = re.compile(r"(\w[\w -]*)[=:](.*)")
_COMMENT = re.compile(r"\s#")  # The space tells a comment from the sharp in F#.


def read_table(path: Path) -> dict[str, Any]:
    """The file's keys, in their plain spelling, and values. The key `format` is checked here.

    Errors do not name the file: the caller knows what to call it.
    """
    table: dict[str, Any] = {}
    # Parameters and their values are ASCII, so a legacy code page can only spoil prose.
    for key, value in _parse(decode(read_bytes(path))).items():
        if spelling(key) in table:
            raise UserError(f"{spelling(key):.40} is set twice. Remove one of the two lines.")
        table[spelling(key)] = value
    _check_format(table.pop("format", FORMAT))
    return table


def _parse(text: str) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    lines = [line if _is_toml(line) else _mend(line) for line in text.split("\n")]
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except (ValueError, RecursionError) as error:
        where = re.search(r"at line (\d+)", str(error))
        line = f"Line {where[1]} ({text.split(chr(10))[int(where[1]) - 1]:.40})" if where else "It"
        fault = "sets a key a second time" if "overwrite" in str(error) else "cannot be read"
        raise UserError(f'{line} {fault}. Write each key once, as in lowest_note = "E2".') from None


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _mend(line: str) -> str:
    """Put proper quotes on a line such as `Lowest note = E2`, `key = F#` or `legato: True`."""
    line = unicodedata.normalize("NFKC", line).strip()
    assignment = _ASSIGNMENT.fullmatch(line)
    if not assignment:
        return line
    key, value = assignment[1].strip(), _COMMENT.split(assignment[2])[0].strip().strip(QUOTES)
    return " = ".join(json.dumps(word, ensure_ascii=False) for word in (key, value))


def _check_format(stated: object) -> None:
    number = re.fullmatch(r"([1-9][0-9]{0,8})(\.0)?", str(stated).strip())
    if not number:
        raise UserError(f"format cannot be {stated!r:.40}. Write format = {FORMAT}.")
    if int(number[1]) > FORMAT:
        raise UserError(
            f"It is in format {number[1]}, and this pitchwire reads up to format {FORMAT}. "
            "Upgrade pitchwire to open it."
        )
