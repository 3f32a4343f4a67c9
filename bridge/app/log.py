"""Where the lines for a terminal go when there is none."""

import io
import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stderr, redirect_stdout, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from ..folders import cache_folder

MOST_BYTES = 500_000  # In the log, and again in the one before it.
_LONGEST_LINE = 2000


def log_path() -> Path:
    return cache_folder() / "pitchwire.log"


@contextmanager
def output_logged() -> Iterator[None]:
    """Standard output and standard error go to the log, with the time before each line."""
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
    file = _LogFile(log_path(), "a", MOST_BYTES, 1, "utf-8", delay=True, errors="replace")
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    with closing(file), _Lines(file) as lines, redirect_stdout(lines), redirect_stderr(lines):
        yield


class _LogFile(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk costs the line. The usual report would come back here, as standard error."""


class _Lines(io.StringIO):
    def __init__(self, handler: logging.Handler) -> None:
        super().__init__()
        self._handler = handler
        self._unfinished = ""

    def write(self, text: str) -> int:
        *lines, rest = (self._unfinished + text).split("\n")
        self._unfinished = rest[:_LONGEST_LINE]
        for line in lines:
            self._handler.handle(logging.makeLogRecord({"msg": line[:_LONGEST_LINE]}))
        return len(text)
