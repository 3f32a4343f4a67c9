"""A file's name or a user's words, fit to stand in any export."""

import re
import unicodedata

# Control codes, the bytes of a file name that are not text, and what XML forbids.
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def as_title(text: str) -> str:
    """Composed, because macOS may store an accent apart from its letter."""
    return unicodedata.normalize("NFC", _NOT_TEXT.sub("?", text))
