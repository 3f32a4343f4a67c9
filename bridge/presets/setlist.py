"""A set list: the presets of a gig in order, and the place in it."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from .names import name_key


class SetList(NamedTuple):
    names: tuple[str, ...] = ()  # One for each song, so a preset may come more than once.
    position: int | None = None  # Of the current song, or None before the first.

    @property
    def next_name(self) -> str:
        """Empty at the end."""
        return next((self.names[each] for each in self.beyond(1)), "")

    @property
    def place(self) -> str:
        """Such as "3 of 12", or nothing if there is no list."""
        song = 0 if self.position is None else self.position + 1
        return f"{song} of {len(self.names)}" if self.names else ""

    def beyond(self, step: int) -> range:
        """The positions after this one (step 1) or before it (-1), nearest first."""
        here = -1 if self.position is None else self.position
        return range(here + step, len(self.names) if step > 0 else -1, step)

    def at(self, name: str) -> Self:
        """At that preset's coming song, or else its latest. A detour keeps the place."""
        here = self.position or 0
        return self._first_of(name, (*range(here, len(self.names)), *range(here - 1, -1, -1)))

    def edited(self, names: Iterable[str], playing: str) -> Self:
        """The place stays with its song. If that has gone, it goes to the song before."""
        new = type(self)(tuple(names))
        here = self.position or 0
        nearest = sorted(range(len(new.names)), key=lambda position: abs(position - here))
        if self.position is None:
            return new._first_of(playing, nearest)
        kept = set(new.names)
        song = next((name for name in self.names[here::-1] if name in kept), playing)
        return new._first_of(song, nearest)

    def _first_of(self, name: str, positions: Iterable[int]) -> Self:
        key = name_key(name)
        found = (each for each in positions if name_key(self.names[each]) == key)
        return self._replace(position=next(found, self.position))
