"""News that any part of the host may subscribe to."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

News = TypeVar("News")


class Topic(Generic[News]):
    """Subscribers are called in the host's loop, so they must not block."""

    def __init__(self) -> None:
        self._subscribers: list[Callable[[News], object]] = []
        self._queued: deque[News] = deque()

    def subscribe(self, subscriber: Callable[[News], object]) -> Callable[[], None]:
        """Returns the function that ends the subscription."""
        self._subscribers.append(subscriber)
        return lambda: self._subscribers.remove(subscriber)

    @contextmanager
    def subscribed(self, subscriber: Callable[[News], object]) -> Iterator[None]:
        unsubscribe = self.subscribe(subscriber)
        try:
            yield
        finally:
            unsubscribe()

    def publish(self, news: News) -> None:
        """News that a subscriber causes waits its turn, so that all subscribers see one order."""
        self._queued.append(news)
        if len(self._queued) > 1:
            return
        try:
            while self._queued:
                for subscriber in tuple(self._subscribers):
                    subscriber(self._queued[0])
                self._queued.popleft()
        finally:
            self._queued.clear()
