"""A run of bytes that holds one recording, presented to libsndfile as a file of its own.

libsndfile trusts a file's first header, and stops where that says. So a file that holds more is cut
into sections, each with a header that is true.
"""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

_SEARCH_BYTES = 2**16
_LONGEST_MATCH_BYTES = 64
_FAR_BYTES = 2**40  # More than any MP3 has.
_CLOSING_TAG_BYTES = 128


class Section(NamedTuple):
    start: int
    end: int
    # Bytes to read in place of the header's own, each with its offset in the section.
    corrections: tuple[tuple[int, bytes], ...] = ()
    # Of an MP3 that states no length. libsndfile would guess one from the size and the first frame,
    # which at a variable bit rate can be half of the truth. Made to seem huge, it is read whole.
    counted_samples: int | None = None
    follows_damage: bool = False


class SectionFile(io.RawIOBase):
    def __init__(self, path: Path, section: Section) -> None:
        self._file = path.open("rb")
        self._section = section
        self._size = section.end - section.start
        self._seeming_size = _FAR_BYTES if section.counted_samples else self._size
        self._position = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        self._position = max(offset + (0, self._position, self._seeming_size)[whence], 0)
        return self._position

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any, /) -> int:
        view, start = memoryview(buffer), self._position
        if start >= _FAR_BYTES - _CLOSING_TAG_BYTES:  # The decoder looks there for a tag.
            view[:] = bytes(len(view))
            count = len(view)
        else:
            self._file.seek(self._section.start + min(start, self._size))
            count = self._file.readinto(view[: max(self._size - start, 0)])
        for offset, correction in self._section.corrections:
            for place, byte in enumerate(correction, offset - start):
                if 0 <= place < count:
                    view[place] = byte
        self._position += count
        return count

    def close(self) -> None:
        self._file.close()
        super().close()


def read_at(file: BinaryIO, offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)


def search(file: BinaryIO, pattern: re.Pattern[bytes], start: int, end: int) -> Iterator[int]:
    """The offset of each match that begins from `start` up to `end`."""
    for offset in range(start, end, _SEARCH_BYTES):
        block = read_at(file, offset, _SEARCH_BYTES + _LONGEST_MATCH_BYTES)
        for match in pattern.finditer(block):
            if match.start() < min(_SEARCH_BYTES, end - offset):
                yield offset + match.start()
