"""The pitch curve as a table of numbers, a row for each frame."""

from typing import BinaryIO

from .export import Export, Heading, Passage

# Three decimals of a hertz are a tenth of a cent at the lowest note.
_COLUMNS = {
    "time_s": "%.4f",
    "hz": "%.3f",
    "confidence": "%.3f",
    "voiced": "%d",
    "level_db": "%.1f",
}
_ROW = ",".join(_COLUMNS.values()) + "\n"


class PitchCsvExport(Export):
    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        file.write(f"{','.join(_COLUMNS)}\n".encode())

    def add(self, passage: Passage) -> None:
        rows = zip(*(passage.frames[name].tolist() for name in _COLUMNS), strict=True)
        self._file.write("".join(_ROW % row for row in rows).encode())
