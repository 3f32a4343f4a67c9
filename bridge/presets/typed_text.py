"""Reading a small text file, however an editor saved it. Errors do not name the file."""

import codecs
import re
from pathlib import Path

from ..errors import UserError, reason

QUOTES = "\"'\u2018\u2019\u201c\u201d\u201e"
_MAX_BYTES = 64 * 1024  # Many times a preset that sets everything.

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKED_ENCODINGS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")  # Byte-order mark, zero-width space, DOS end of file.
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)  # Copied along with an example from a page.


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise UserError(f"It cannot be read: {reason(error)}. Check the path.") from error
    if len(data) > _MAX_BYTES:
        raise UserError(f"It is over the limit of {_MAX_BYTES // 1024} KB. Is it the right file?")
    return data


def decode(data: bytes, unless_unicode: str = "utf-8") -> str:
    """Lines end in a line feed. A letter that cannot be read becomes U+FFFD."""
    marked = (name for marks, name in _MARKED_ENCODINGS.items() if data.startswith(marks))
    # With no mark, UTF-16 shows in the zero half of a first character that is ASCII.
    unmarked = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(0), unless_unicode)
    text = data.decode(next(marked, unmarked), errors="replace")
    if "\0" in text:
        raise UserError("It is not a text file. Is it the right file?")
    text = re.sub("\r+\n?", "\n", _INVISIBLE.sub("", text))
    if not text.strip():
        raise UserError("It is empty. Was it saved?")
    return _FENCE.sub("", text)
