"""What every format is given, and how it is fed."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, BinaryIO

from ...engine.events import Event, Note

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Heading:
    """What is known of a recording before it is converted."""

    rate_hz: int
    title: str = ""


@dataclass(frozen=True)
class Passage:
    """What the engine found in one stretch of sound. Its frames are valid until the next one."""

    events: Sequence[Event]
    notes: Sequence[Note]
    frames: "NDArray[Any]"


class Export(ABC):
    """Writes one file as the passages arrive, so that its length costs no memory."""

    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        self._file = file
        self._heading = heading

    @abstractmethod
    def add(self, passage: Passage) -> None: ...

    def finish(self) -> None:  # noqa: B027 (Not every format has an ending.)
        """Complete the file. Its owner closes it."""
