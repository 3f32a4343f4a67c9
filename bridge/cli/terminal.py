"""Plain lines for the terminal, in which users' text can do nothing but be read."""

import re
import sys

INTERRUPTED = 130  # The exit status after Ctrl-C, as shells give it.

# A newline could fake a line of ours, other control codes could move the cursor or retitle the
# window, and the next two ranges break or reverse a line. Lone surrogates stand for the bytes of a
# file name that are not text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("?", text)


def say(*lines: str) -> None:
    """A result, on standard output."""
    print("\n".join(map(printable, lines)), flush=True)


def warn(*lines: str) -> None:
    """A warning or an error, on standard error."""
    print("\n".join(map(printable, lines)), file=sys.stderr, flush=True)


def cents_scale(cents: float | None, side: int, mark: str = "O") -> str:
    """From 50 cents flat to 50 sharp, in `side` cells either way."""
    cells = [*"-" * side, "|", *"-" * side]
    if cents is not None:
        cells[side + round(min(max(cents / 50, -1), 1) * side)] = mark
    return "".join(cells)
