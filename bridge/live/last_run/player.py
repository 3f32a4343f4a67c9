"""Which of several runs on one computer this is. Each has ports and a memory of its own."""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from filelock import FileLock

from ...folders import cache_folder


@contextmanager
def player_number() -> Iterator[int]:
    """The lowest that is free, from 1. The system frees it with its process, however that dies."""
    with ExitStack() as stack:
        for number in itertools.count(1):
            path = cache_folder() / "players" / f"{number}.lock"
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(path, timeout=0))
            except TimeoutError:
                continue
            except (OSError, NotImplementedError):  # A home that is read-only, or has no locks.
                pass
            break
        yield number
