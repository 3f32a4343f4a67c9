"""News that any part of the host may watch."""

from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

News = TypeVar("News")


class Topic(Generic[News]):
    """Watchers are called in the host's loop, so they must not block."""

    def __init__(self) -> None:
        self._watchers: list[Callable[[News], object]] = []
        self._untold: deque[News] = deque()

    def watch(self, watcher: Callable[[News], object]) -> Callable[[], None]:
        """Returns the function that ends the watch."""
        self._watchers.append(watcher)
        return lambda: self._watchers.remove(watcher)

    def tell(self, news: News) -> None:
        """News that a watcher causes waits its turn, so that all watchers see one order."""
        self._untold.append(news)
        if len(self._untold) > 1:
            return
        try:
            while self._untold:
                for watcher in tuple(self._watchers):
                    watcher(self._untold[0])
                self._untold.popleft()
        finally:
            self._untold.clear()
