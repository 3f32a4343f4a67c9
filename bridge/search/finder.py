"""Answers hums with the files of one folder."""

from pathlib import Path
from typing import NamedTuple

from ...engine.analysis.melody.hum import Hum
from ...engine.analysis.melody.matching import Ranker
from ..errors import UserError
from .index import Warn, index_of

_LINES_IN_A_FILE = 3  # That may all match, as when parts double each other.


class Match(NamedTuple):
    file: str
    at_s: float
    score: float


class Finder:
    def __init__(self, folder: Path, warn: Warn) -> None:
        lines, self._files = index_of(folder, warn)
        if not self._files:
            raise UserError(
                f'There are no MIDI files with a tune in "{folder}". Name another folder with '
                '--in, or make some from recordings with "pitchwire convert".'
            )
        self._folder, self._ranker = folder, Ranker(lines)

    def find(self, hum: Hum, top: int) -> list[Match]:
        """Each file once, with its best place."""
        matches: dict[str, Match] = {}
        for line, at_s, score in self._ranker.rank(hum, top * _LINES_IN_A_FILE):
            file = self._files[line]
            if len(matches) < top and file not in matches:
                matches[file] = Match(str(self._folder / file), round(at_s, 2), round(score, 3))
        return list(matches.values())
