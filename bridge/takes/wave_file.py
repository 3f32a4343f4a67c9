"""A take's audio: a mono WAV that can be made whole in place, even on a full disk.

libsndfile cannot reopen a file whose header was never finished, so the header is written here.
"""

import os
import struct
from pathlib import Path

from .chunk import WIDTH

_HEADER = struct.Struct("<4sI4s 4sIQQQI 4sIHHIIHH 4sI")
HEADER_BYTES = _HEADER.size
_MOST_BYTES = 2**32 - 1


def header(rate_hz: int, samples: int = 0) -> bytes:
    """Past 4 GB it is RF64, whose sizes take the place of a chunk of padding."""
    data = samples * WIDTH
    whole = HEADER_BYTES - 8 + data + data % 2
    if whole < _MOST_BYTES:
        start = b"RIFF", whole, b"WAVE", b"JUNK", 28, 0, 0, 0, 0
    else:
        start = b"RF64", _MOST_BYTES, b"WAVE", b"ds64", 28, whole, data, samples, 0
    form = b"fmt ", 16, 1, 1, rate_hz, rate_hz * WIDTH, WIDTH, 8 * WIDTH
    return _HEADER.pack(*start, *form, b"data", data if whole < _MOST_BYTES else _MOST_BYTES)


def measure(path: Path) -> tuple[int, int]:
    """The rate and the count of samples, whatever length the header claims.

    The rate is 0 unless the header is laid out as ours.
    """
    with path.open("rb") as file:
        start, size = file.read(HEADER_BYTES), file.seek(0, os.SEEK_END)
    if len(start) < HEADER_BYTES:
        return 0, 0
    *_, form, _, _, channels, rate_hz, _, width, _, data, _ = _HEADER.unpack(start)
    is_ours = (form, channels, width, data) == (b"fmt ", 1, WIDTH, b"data")
    return rate_hz if is_ours else 0, (size - HEADER_BYTES) // WIDTH


def seal(path: Path, rate_hz: int, samples: int) -> int:
    """Returns the count of samples kept. It is even, since an odd size would need a byte more."""
    samples -= samples % 2
    with path.open("r+b") as file:
        file.write(header(rate_hz, samples))
        file.truncate(HEADER_BYTES + samples * WIDTH)
        os.fsync(file.fileno())
    return samples
