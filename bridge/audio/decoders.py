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

from .true_length import UnfinishedWav, UnmeasuredMp3, mended

Samples: TypeAlias = NDArray[np.float32]

# libsndfile reads what there is of a short file, and says so only in its log.
_SHORT_CHUNK = re.compile(r"^ *(?:data|SSND|Data Size) *: (\d+) \(should be (\d+)\)", re.MULTILINE)
_ENDS_EARLY = re.compile("lacks an end-of-stream|ended unexpectedly|file seems to be truncated")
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


class _ForwardFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Stop soundfile from seeking after every read, which slows FLAC and garbles MP3."""
        return False


class SndfileDecoder:
    """WAV, AIFF, FLAC, Ogg, MP3 and more."""

    def __init__(self, path: Path) -> None:
        name = str(path.absolute())  # A bare "-" would mean standard input.
        self._mended = mended(path)
        # A mended file is read through callbacks, which would swallow Ctrl-C on the main thread
        # and pass it off as the end of the sound.
        self._reader = ThreadPoolExecutor(1)
        source = self._mended or (name if sys.platform == "win32" else os.fsencode(name))
        try:
            self._file = self._call(_ForwardFile, source)
        except (soundfile.SoundFileError, TypeError) as error:  # TypeError: a headerless ".raw".
            self._release()
            raise UnreadableError from error
        self.rate_hz: int = self._file.samplerate
        self.channels: int = self._file.channels
        is_known = self._file.frames < _UNKNOWN_LENGTH and type(self._mended) is not UnmeasuredMp3
        self.length: int | None = self._file.frames if is_known else None
        self._position = 0
        self._has_failed = False

    @property
    def is_damaged(self) -> bool:
        if self._has_failed or isinstance(self._mended, UnfinishedWav):
            return True
        log = self._file.extra_info
        sizes = [(int(stated), int(found)) for stated, found in _SHORT_CHUNK.findall(log)]
        lacks_bytes = any(found < stated < _UNKNOWN_BYTES for stated, found in sizes)
        lacks_samples = self._position < (self.length or 0)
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
        if self._mended:
            self._mended.close()

    def _call(self, function: Callable[..., Any], *arguments: object) -> Any:
        if self._mended:
            return self._reader.submit(function, *arguments).result()
        return function(*arguments)

    def _rows_before_failure(self) -> int:
        try:
            return max(int(self._file.tell()) - self._position, 0)
        except soundfile.SoundFileError:
            return 0
