"""Which of several runs on one computer this is. Each has ports and a memory of its own."""

import itertools
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from ...atomic import atomic_file
from ...errors import UserError
from ...folders import cache_folder
from ..session import Session

NO_PANEL = 0


@contextmanager
def player_number() -> Iterator[int]:
    """The lowest that is free, from 1. The system frees it with its process, however that dies."""
    with ExitStack() as stack:
        for number in itertools.count(1):
            path = _file(number, "lock")
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(path, timeout=0))
                _withdraw(number)  # What a run that was killed has left.
            except TimeoutError:
                continue
            except (OSError, NotImplementedError):  # A home that is read-only, or has no locks.
                pass
            break
        yield number


@asynccontextmanager
async def panel_announced(session: Session, player: int, port: int) -> AsyncIterator[None]:
    """Lets `pitchwire app` find this run's panel, until it begins to stop."""
    with suppress(UserError), atomic_file(_file(player, "port"), overwrite=True) as file:
        file.write(str(port).encode())
    unsubscribe = session.stops.subscribe(lambda _: _withdraw(player))
    try:
        yield
    finally:
        unsubscribe()
        _withdraw(player)


def panel_port_of(player: int) -> int | None:
    """None while that player is starting or stopping."""
    with suppress(OSError, ValueError):
        return int(_file(player, "port").read_bytes())
    return None


def _withdraw(player: int) -> None:
    with suppress(OSError):
        _file(player, "port").unlink()


def _file(player: int, kind: str) -> Path:
    return cache_folder() / "players" / f"{player}.{kind}"
