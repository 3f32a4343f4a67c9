"""Where the sound of a WAV or an AIFF really ends, whatever its header says.

A recorder writes the length last, or now and then. If it dies, the header has too little.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO, Literal

from .section import Section, read_at, search
from .tags import ID3V2, after_tags

FORM = re.compile(rb"(?:RIFF|RIFX|RF64)....WAVE|FORM....AIF[FC]", re.DOTALL)
_FORM_BYTES, _HEADER_BYTES = 12, 8
_MAX_CHUNKS = 1000  # Real files have a handful.
_NAME = re.compile(rb"[A-Za-z_][\w (){}-]{3}")
_USUAL_NAME = re.compile(
    rb"LIST|id3 |ID3 |cue |smpl|inst|acid|bext|iXML|axml|_PMX|cart|DISP|JUNK|junk|PAD |FLLR|PEAK"
    rb"|fact|levl|plst|ResU|LGWV|AFAn|umid|minf|regn|COMM|MARK|INST|NAME|AUTH|ANNO|COMT|APPL"
)
_METADATA = re.compile(b"|".join([_USUAL_NAME.pattern, ID3V2.pattern, b"APETAGEX|TAG"]))
_METADATA_REACH_BYTES = 2**23  # From the end of the file. It has room for a cover picture.
_STRAY_BYTES = 32  # So few after the sound are a writer's slip, and no recording.
_NOT_ZERO = re.compile(rb"[^\0]")
_MOST_32_BITS = 2**32 - 1
_RF64_SIZES = 20  # The offset of the file's size in 64 bits. That of the sound follows.


def chunked_sections(file: BinaryIO, start: int, size: int) -> Iterator[Section]:
    while FORM.match(read_at(file, start, _FORM_BYTES)):
        section = _Form(file, start, size).section()
        yield section
        start = after_tags(file, section.end)


class _Form:
    def __init__(self, file: BinaryIO, start: int, size: int) -> None:
        self._file, self._start, self._size = file, start, size
        self._kind = read_at(file, start, 4)
        is_big_endian = self._kind in (b"RIFX", b"FORM")
        self._order: Literal["big", "little"] = "big" if is_big_endian else "little"

    def section(self) -> Section:
        whole = Section(self._start, self._size)
        if not (found := self._sound()):
            return whole
        first, stated_end = found
        if stated_end <= self._size:
            # Some writers leave out the byte that pads a chunk of odd length.
            for offset in dict.fromkeys([stated_end + (stated_end - first) % 2, stated_end]):
                if end := self._end_of_metadata(offset):
                    return Section(self._start, min(end, self._size))
            is_cut_metadata = _USUAL_NAME.search(read_at(self._file, stated_end, 5))
            if is_cut_metadata or (stated_end > first and self._is_padding(stated_end)):
                return whole
        end = self._start_of_metadata(first)
        if stated_end > end == self._size:  # Cut off, or written to a pipe: libsndfile copes.
            return whole
        return Section(self._start, end, self._corrections(first - self._start, end - first))

    def _sound(self) -> tuple[int, int] | None:
        """The offset of its first byte, and the one at which it is said to end."""
        offset = self._start + _FORM_BYTES
        for _ in range(_MAX_CHUNKS):
            name, length = self._chunk_at(offset)
            offset += _HEADER_BYTES
            if name in (b"data", b"SSND"):
                if self._kind == b"RF64":
                    stated = read_at(self._file, self._start + _RF64_SIZES + 8, 8)
                    length = int.from_bytes(stated, "little")
                return offset, offset + length
            offset += length + length % 2
            if offset >= self._size:
                break
        return None

    def _chunk_at(self, offset: int) -> tuple[bytes, int]:
        header = read_at(self._file, offset, _HEADER_BYTES)
        return header[:4], int.from_bytes(header[4:], self._order)

    def _end_of_metadata(self, offset: int) -> int | None:
        """Where whole chunks and tags lead from here, if to the file's end or to another file."""
        for _ in range(_MAX_CHUNKS):
            after = after_tags(self._file, offset)
            if after == self._size or FORM.match(read_at(self._file, after, _FORM_BYTES)):
                return after
            name, length = self._chunk_at(offset)
            offset += _HEADER_BYTES + length
            if not _NAME.match(name) or offset > self._size:
                break
            offset += length % 2 and read_at(self._file, offset, 1) == b"\0"
        return None

    def _start_of_metadata(self, first: int) -> int:
        reach = max(first, self._size - _METADATA_REACH_BYTES)
        names = search(self._file, _METADATA, reach, self._size)
        return next(filter(self._end_of_metadata, names), self._size)

    def _is_padding(self, offset: int) -> bool:
        if self._size - offset <= _STRAY_BYTES:
            return True
        return next(search(self._file, _NOT_ZERO, offset, self._size), None) is None

    def _corrections(self, first: int, length: int) -> tuple[tuple[int, bytes], ...]:
        sizes = first + length - _HEADER_BYTES, length
        if self._kind == b"RF64":
            return ((_RF64_SIZES, b"".join(each.to_bytes(8, "little") for each in sizes)),)
        if sizes[0] > _MOST_32_BITS:
            sizes = 8, 0  # libsndfile's own mark of an unfinished file, which it reads to the end.
        return (4, sizes[0].to_bytes(4, self._order)), (
            first - 4,
            sizes[1].to_bytes(4, self._order),
        )
