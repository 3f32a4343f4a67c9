"""What a decoder offers, and the decoder for all that libsndfile reads."""

import os
import re
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import soundfile
from numpy.typing import NDArray

from .section import Section, SectionFile

Samples: TypeAlias = NDArray[np.float32]

# libsndfile reads what there is of a short file, and says so only in its log.
_SHORT_CHUNK = re.compile(r"^ *(?:data|SSND|Data Size) *: (\d+) \(should be (\d+)\)", re.MULTILINE)
# It also logs an unexpected end for a short Ogg that is whole, but then no junk.
_ENDS_EARLY = re.compile(
    "lacks an end-of-stream|Junk after the last page.*ended unexpectedly|seems to be truncated",
    re.DOTALL,
)
_UNKNOWN_BYTES = 0x7FFF0000  # Programs that write to a pipe state a size from here to 2^32.
_UNKNOWN_LENGTH = 2**62  # libsndfile gives its largest count when it cannot tell.


class UnreadableError(Exception):
    """This decoder cannot open the file."""


class Decoder(Protocol):
    rate_hz: int
    channels: int

    @property
    def length(self) -> int | None:
        """Samples in each channel, if the file says."""

    @property
    def is_damaged(self) -> bool:
        """Whether some of the sound was missing. It is known once all has been read."""

    def read(self, count: int) -> Samples:
        """Up to `count` rows with a column for each channel. No rows means the end."""

    def close(self) -> None: ...


def swing(samples: Samples) -> float:
    """The peak level, in which an offset and NaN do not count."""
    level = (float(np.fmax.reduce(samples)) - float(np.fmin.reduce(samples))) / 2
    return level if level > 0 else 0.0


class _ForwardFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Stop soundfile from seeking after every read, which slows FLAC and garbles MP3."""
        return False


class SndfileDecoder:
    """WAV, AIFF, FLAC, Ogg, MP3 and more."""

    def __init__(self, path: Path, section: Section) -> None:
        name = str(path.absolute())  # A bare "-" would mean standard input.
        self._section = section
        try:
            is_whole = section == Section(0, path.stat().st_size)
            self._view = None if is_whole else SectionFile(path, section)
        except OSError as error:
            raise UnreadableError from error
        # A section is read through callbacks, which would swallow Ctrl-C on the main thread and
        # pass it off as the end of the sound.
        self._reader = ThreadPoolExecutor(1)
        source = self._view or (name if sys.platform == "win32" else os.fsencode(name))
        try:
            self._file = self._call(_ForwardFile, source)
        except (soundfile.SoundFileError, TypeError) as error:  # TypeError: a headerless ".raw".
            self._release()
            raise UnreadableError from error
        self.rate_hz: int = self._file.samplerate
        self.channels: int = self._file.channels
        is_stated = self._file.frames < _UNKNOWN_LENGTH and not section.counted_samples
        self._stated_length: int = self._file.frames if is_stated else 0
        self.length = self._stated_length or section.counted_samples
        self._position = 0
        self._has_failed = False

    @property
    def is_damaged(self) -> bool:
        if self._has_failed or self._section.follows_damage:
            return True
        log = self._file.extra_info
        sizes = [(int(stated), int(found)) for stated, found in _SHORT_CHUNK.findall(log)]
        lacks_bytes = any(found < stated < _UNKNOWN_BYTES for stated, found in sizes)
        lacks_samples = self._position < self._stated_length
        return lacks_bytes or lacks_samples or bool(_ENDS_EARLY.search(log))

    def read(self, count: int) -> Samples:
        rows = np.empty((0 if self._has_failed else count, self.channels), np.float32)
        try:
            count = self._call(self._file.buffer_read_into, rows, "float32") if len(rows) else 0
        except soundfile.SoundFileError:
            self._has_failed = True
            count = self._rows_before_failure()
        self._position += count
        return rows[:count]

    def close(self) -> None:
        self._release()
        self._file.close()

    def _release(self) -> None:
        self._reader.shutdown()
        if self._view:
            self._view.close()

    def _call(self, function: Callable[..., Any], *arguments: object) -> Any:
        if self._view:
            return self._reader.submit(function, *arguments).result()
        return function(*arguments)

    def _rows_before_failure(self) -> int:
        try:
            return max(int(self._file.tell()) - self._position, 0)
        except soundfile.SoundFileError:
            return 0
