"""Files in which libsndfile would stop before the end, presented so that it reads them whole."""

import io
import re
import struct
from pathlib import Path
from typing import Any, BinaryIO

_CHUNK = struct.Struct("<4sI")
_FIRST_CHUNK_BYTE = 12  # After the file's tag, size and form.
_MAX_CHUNKS = 100  # Before the sound. Real files have a handful.
_FAR_BYTES = 2**31  # More than any MP3 has, and still a place that FAT can seek to.
_CLOSING_TAG_BYTES = 128
_MP3_SYNC = 0xFFE0
_LENGTH_TAG_REACH = 48  # Into the first frame: past its header and side information.


class UnfinishedWav(io.FileIO):
    """Its recorder died and left a length of 0. It reads as the greatest, which means "all"."""

    def __init__(self, path: Path, length_offset: int) -> None:
        super().__init__(path)
        self._patched = range(length_offset, length_offset + 4)

    def readinto(self, buffer: Any, /) -> int:
        start = self.tell()
        count = super().readinto(buffer) or 0
        for offset in self._patched:
            if start <= offset < start + count:
                memoryview(buffer)[offset - start] = 0xFF
        return count


class UnmeasuredMp3(io.FileIO):
    """It states no length, so libsndfile guesses one from its size and its first frame.

    At a variable bit rate that can be half of the truth. Made to seem huge, it is read to its end.
    """

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return super().seek(offset + _FAR_BYTES * (whence == io.SEEK_END), whence)

    def readinto(self, buffer: Any, /) -> int:
        is_seeking_a_closing_tag = self.tell() >= _FAR_BYTES - _CLOSING_TAG_BYTES
        if is_seeking_a_closing_tag:
            memoryview(buffer)[:] = bytes(len(buffer))
            return len(buffer)
        return super().readinto(buffer) or 0


def mended(path: Path) -> io.FileIO | None:
    """What to read in place of the file, if anything."""
    with path.open("rb") as file:
        head = file.read(_FIRST_CHUNK_BYTE)
        if head[8:] == b"WAVE":
            offset = _unwritten_length_offset(file)
            return None if offset is None else UnfinishedWav(path, offset)
        file.seek(_id3_bytes(head))
        frame = file.read(_LENGTH_TAG_REACH)
    is_mp3 = int.from_bytes(frame[:2]) >= _MP3_SYNC
    return UnmeasuredMp3(path) if is_mp3 and not re.search(b"Xing|Info", frame) else None


def _id3_bytes(head: bytes) -> int:
    """The tag's header has ten bytes, and the last four give the size, seven bits to a byte."""
    size = sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:10])))
    return 10 + size if head.startswith(b"ID3") else 0


def _unwritten_length_offset(file: BinaryIO) -> int | None:
    for _ in range(_MAX_CHUNKS):
        header = file.read(_CHUNK.size)
        if len(header) < _CHUNK.size:
            break
        name, size = _CHUNK.unpack(header)
        if name == b"data":
            return None if size else file.tell() - 4
        file.seek(size + size % 2, io.SEEK_CUR)
    return None
