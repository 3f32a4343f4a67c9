"""Reading a set list as people type it, and as editors and spreadsheets save it."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError
from .names import SUFFIX, name_key
from .preset_file import blaming
from .shelf import Shelf
from .typed_text import QUOTES, decode, read_bytes

# Nothing in a file tells these apart, so the one that spells the most presets is taken.
_ENCODINGS = ("utf-8", "cp1252", "mac-roman", "cp1250", "cp1251", "cp949", "cp932", "gbk", "cp850")
_DOCUMENTS = (b"{\\rtf", b"PK\3\4", b"%PDF", b"\xd0\xcf\x11\xe0")
_COMMENT = re.compile(r"(^|\s)(#|//).*")
_MARKER = re.compile(r"^([-*+>\u2022\u2013\u2014\u00b7\u25e6]|\(?\d+\s*[-.):]|\d+\s)\s*")
_CELL_BORDER = re.compile(r"[\t,;|]")
_TYPOGRAPHY = str.maketrans("\u2018\u2019\u2010\u2013\u2014", "''---")  # A word processor's.


class Songs(NamedTuple):
    names: list[str]
    problems: list[str]  # One for each line that was left out.


def read_setlist(path: Path, shelf: Shelf) -> Songs:
    """It raises UserError unless at least one line names a preset."""
    with blaming(path):
        data = read_bytes(path)
        if data.startswith(_DOCUMENTS):
            raise UserError("It is a formatted document. Save it as plain text.")
        known = {_loosely(key): key for key in shelf.files} | {key: key for key in shelf.files}
        readings = dict.fromkeys(decode(data, encoding) for encoding in _ENCODINGS)
        text = max(readings, key=lambda each: sum(bool(_named(x, known)) for _, x in _lines(each)))
        songs = Songs([], [])
        for number, line in _lines(text):
            try:
                if (wanted := _wanted(line, known)) is not None:
                    songs.names.append(shelf.find(wanted).name)
            except UserError as error:
                songs.problems.append(f"Line {number}: {error}")
        if not songs.names:
            hint = next(iter(songs.problems), "Write a preset's name on each line.")
            raise UserError(f"It names no preset. {hint}")
    return songs._replace(problems=[f"{path}: {each}" for each in songs.problems])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(unicodedata.normalize("NFKC", text).splitlines(), 1):
        yield number, line.strip()


def _wanted(line: str, known: dict[str, str]) -> str | None:
    """None for a line with nothing to say: an empty one, a comment, or a rule."""
    match _named(line, known):
        case [name]:
            return name
        case [_, _, *_]:
            raise UserError("It names more than one preset. Give each a line of its own.")
    words = _MARKER.sub("", _COMMENT.sub("", line)).strip(f"{QUOTES},;| \t")
    return words if any(map(str.isalnum, words)) else None


def _named(line: str, known: dict[str, str]) -> list[str]:
    """A name may itself look like a numbered line or a row, so the whole is tried first."""
    bare = _COMMENT.sub("", line)
    for cells in ([line], [bare], [_MARKER.sub("", bare)], _CELL_BORDER.split(bare)):
        if found := [name for cell in cells if (name := _in_cell(cell.strip(), known))]:
            return found
    return []


def _in_cell(cell: str, known: dict[str, str]) -> str | None:
    unquoted = _MARKER.sub("", cell).strip(f"{QUOTES}`*.,; \t")
    for text in (cell, cell.strip(f"{QUOTES},; \t"), unquoted):
        for key in (name_key(text), _loosely(name_key(text).removesuffix(SUFFIX))):
            if key in known:
                return known[key]
    return None


def _loosely(key: str) -> str:
    return re.sub(r"[\s_-]+", "_", key.translate(_TYPOGRAPHY))
