"""What every format is given, and how it is fed."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, BinaryIO

from ....engine.events import Event, Note
from ....engine.rhythm.grid import BeatGrid
from ....engine.rhythm.quantize import Quantize
from ....engine.settings import Settings

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Heading:
    """What is known of a recording before it is converted."""

    rate_hz: int
    title: str = ""
    settings: Settings = field(default_factory=Settings)
    grid: BeatGrid = field(default_factory=BeatGrid.steady)
    quantize: Quantize | None = None  # None leaves the notes where they were played.
    preset: str = ""  # Its name.


@dataclass(frozen=True)
class Passage:
    """What the engine found in one block of sound. Its frames are valid until the next one."""

    events: Sequence[Event]
    notes: Sequence[Note]
    frames: "NDArray[Any]"


class Export(ABC):
    """Writes one file from passages as they arrive, so that no sound need be kept."""

    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        self._file = file
        self._heading = heading

    @abstractmethod
    def add(self, passage: Passage) -> None: ...

    def use_grid(self, grid: BeatGrid) -> None:
        """In place of the heading's, for beats that were found once the notes were in."""
        self._heading = replace(self._heading, grid=grid)

    def finish(self, duration_s: float) -> None:  # noqa: B027 (Not every format has an ending.)
        """Complete the file. Its owner closes it."""


class NotesExport(Export):
    """For a format that can be written only when all the notes are known."""

    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        self._notes: list[Note] = []

    def add(self, passage: Passage) -> None:
        self._notes += passage.notes
