"""Any audio file, as a stream of mono blocks."""

import shutil
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from ...engine.timebase import MAX_INPUT_RATE_HZ, MIN_INPUT_RATE_HZ
from ..errors import UserError, reason
from .decoders import Decoder, Samples, SndfileDecoder, UnreadableError
from .downmix import Downmix

MAX_CHANNELS = 64  # The largest audio interfaces. More is a sign of a broken header.
READ_SAMPLES = 2**16  # Spreads the cost of each Python call thinly, and still fits a CPU's cache.


class AudioFile:
    """Use it in a `with` block. A file that cannot be used raises UserError when it is opened."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._decoder = _open(path)
        self.rate_hz = self._decoder.rate_hz
        self.channels = self._decoder.channels
        self.samples_read = 0
        try:
            self._check_limits()
        except UserError:
            self.close()
            raise

    @property
    def length(self) -> int | None:
        """How many samples the file claims to have, if it says."""
        return self._decoder.length

    @property
    def warning(self) -> str | None:
        """What was wrong with the file, once `blocks` has run out."""
        if not self._decoder.is_damaged:
            return None
        read_s = self.samples_read / self.rate_hz
        return f'"{self.path}" is cut off or damaged. The {read_s:.1f} s that it holds were used.'

    def blocks(self, size: int = READ_SAMPLES, channel: int | None = None) -> Iterator[Samples]:
        """Float32 blocks of up to `size` samples, which are the same samples at any `size`.

        The channels are mixed, unless `channel` picks one, counting from 1.
        """
        if channel is not None and not 1 <= channel <= self.channels:
            raise UserError(
                f'"{self.path}" has no channel {channel}. Choose from 1 to {self.channels}.'
            )
        downmix = Downmix(self.channels)
        while len(rows := self._decoder.read(READ_SAMPLES)):
            mono = downmix.mix(rows) if channel is None else rows[:, channel - 1].copy()
            self.samples_read += len(mono)
            for start in range(0, len(mono), size):
                yield mono[start : start + size]
        if not self.samples_read:
            raise UserError(
                f'"{self.path}" is empty: it has a header but no sound. Record or copy it again.'
            )

    def close(self) -> None:
        self._decoder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _check_limits(self) -> None:
        if not MIN_INPUT_RATE_HZ <= self.rate_hz <= MAX_INPUT_RATE_HZ:
            raise UserError(
                f'"{self.path}" has a sample rate of {self.rate_hz:,} Hz. Resample it to between '
                f"{MIN_INPUT_RATE_HZ:,} and {MAX_INPUT_RATE_HZ:,} Hz."
            )
        if self.channels > MAX_CHANNELS:
            raise UserError(
                f'"{self.path}" has {self.channels} channels, and the limit is {MAX_CHANNELS}. '
                "Export the instrument's channel alone."
            )


def _open(path: Path) -> Decoder:
    _check_readable(path)
    try:
        return SndfileDecoder(path)
    except UnreadableError:
        return _open_with_ffmpeg(path)


def _open_with_ffmpeg(path: Path) -> Decoder:
    from .ffmpeg import FfmpegDecoder

    program = shutil.which("ffmpeg")
    if program is None:
        raise UserError(
            f'"{path}" is not audio that pitchwire reads by itself (WAV, AIFF, FLAC, Ogg, MP3), '
            "or is damaged. For M4A, video and other formats, install ffmpeg."
        )
    try:
        return FfmpegDecoder(path, program)
    except UnreadableError:
        raise UserError(
            f'"{path}" is not an audio file, or is too damaged to read. '
            "If it plays elsewhere, export it from there as WAV."
        ) from None


def _check_readable(path: Path) -> None:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise UserError(f'"{path}" is a folder, a pipe or a device. Name an audio file.')
        path.open("rb").close()
    except OSError as error:
        raise UserError(f'Cannot read "{path}": {reason(error)}. Check the path.') from error
    if status.st_size == 0:
        raise UserError(f'"{path}" is empty (0 bytes). Record or copy it again.')
