"""Finds the recordings in a file: one, or several that were joined end to end."""

import io
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

from .mp3 import first_frame, mp3_sections
from .section import Section, read_at, search
from .tags import after_tags
from .wave_chunks import FORM, chunked_sections

_OGG_FIRST_PAGE = re.compile(rb"OggS\0\x02\0{8}")
_OGG_HEADER_BYTES = 27  # Its last byte counts the segments, whose sizes follow.
_FLAC_START = re.compile(rb"fLaC[\0\x80]\0\0\x22")
_MP3_REACH_BYTES = 2**16  # Padding, or the rest of a frame, may come before the first whole one.


def sections_of(path: Path) -> list[Section]:
    """A file of any other kind is one section."""
    with path.open("rb") as file:
        size = file.seek(0, io.SEEK_END)
        is_named_mp3 = path.suffix.lower() == ".mp3"
        return list(_sections(file, size, is_named_mp3)) or [Section(0, size)]


def _sections(file: BinaryIO, size: int, is_named_mp3: bool) -> Iterator[Section]:
    start = after_tags(file, 0)
    head = read_at(file, start, 16)
    if FORM.match(head):
        yield from chunked_sections(file, start, size)
    elif _OGG_FIRST_PAGE.match(head):
        yield from _between([*_ogg_starts(file, start, size), size])
    elif _FLAC_START.match(head):
        yield from _between([*search(file, _FLAC_START, start, size), size])
    else:
        first = first_frame(file, start, _MP3_REACH_BYTES if start or is_named_mp3 else 1)
        if first is not None:
            yield from mp3_sections(file, first, size)


def _between(edges: list[int]) -> Iterator[Section]:
    return (Section(start, end) for start, end in pairwise(edges))


def _ogg_starts(file: BinaryIO, start: int, size: int) -> Iterator[int]:
    """Streams that play together, as in a video, have their first pages in a row."""
    last_end = None
    for offset in search(file, _OGG_FIRST_PAGE, start, size):
        if offset != last_end:
            yield offset
        segments = int.from_bytes(read_at(file, offset + _OGG_HEADER_BYTES - 1, 1))
        last_end = offset + _OGG_HEADER_BYTES + segments + sum(file.read(segments))
