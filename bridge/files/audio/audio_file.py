"""Any audio file, as a stream of mono blocks."""

import shutil
import stat
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Self

from ....engine.timebase import MAX_INPUT_RATE_HZ, MIN_INPUT_RATE_HZ
from ...errors import UserError, reason
from .decoders import Decoder, Samples, SndfileDecoder, UnreadableError
from .downmix import Downmix
from .joined import JoinedDecoder
from .splitting import sections_of

MAX_CHANNELS = 64  # The largest audio interfaces. More is a sign of a broken header.
READ_SAMPLES = 2**16  # Spreads the cost of each Python call thinly, and still fits a CPU's cache.


class AudioFile:
    """Use it in a `with` block. A file that cannot be used raises UserError when it is opened.

    `track` picks one of a video's audio tracks, counting from 1. By default, one with sound.
    """

    def __init__(self, path: Path, track: int | None = None) -> None:
        self.path = path
        self.track = self.track_count = 1
        self._is_track_given = track is not None
        self._has_wrong_header = self._is_damaged = False
        self._decoder = self._open(track)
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
    def fault(self) -> str | None:
        """What was wrong with the file, to follow its name. Damage shows once it is read whole."""
        read_s = self.samples_read / self.rate_hz
        if self._is_damaged:
            return f"is cut off or damaged. The {read_s:.1f} s that it holds were used."
        if self._has_wrong_header:
            return (
                "has a wrong length in its header, as when a recorder is cut off. "
                "The sound was read as far as it really goes."
            )
        return None

    @property
    def warning(self) -> str | None:
        """The fault, and which track was taken if the user did not say."""
        remarks = [self.fault]
        if self.track_count > 1 and not self._is_track_given:
            remarks.append(
                f"has {self.track_count} audio tracks, and track {self.track} was taken. "
                "--audio-track chooses another."
            )
        return " ".join(f'"{self.path}" {remark}' for remark in remarks if remark) or None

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
        self._is_damaged = self._decoder.is_damaged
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

    def _open(self, track: int | None) -> Decoder:
        _check_readable(self.path)
        with suppress(UnreadableError):
            return self._open_with_libsndfile(track)
        try:
            return self._open_with_ffmpeg(track)
        except UnreadableError:
            raise UserError(
                f'"{self.path}" is not an audio file, or is too damaged to read. '
                "If it plays elsewhere, export it from there as WAV."
            ) from None

    def _open_with_libsndfile(self, track: int | None) -> Decoder:
        path = self.path
        try:
            first, *others = sections = sections_of(path)
        except OSError as error:
            raise UserError(f'Cannot read "{path}": {reason(error)}.') from error
        decoder = JoinedDecoder(path, sections) if others else SndfileDecoder(path, first)
        if track not in (None, 1):
            decoder.close()
            raise self._lacking(track)
        self._has_wrong_header = any(section.corrections for section in sections)
        return decoder

    def _open_with_ffmpeg(self, track: int | None) -> Decoder:
        from .ffmpeg import Container, FfmpegDecoder
        from .tracks import first_with_sound

        program = shutil.which("ffmpeg")
        if program is None:
            raise UserError(
                f'"{self.path}" is not audio that pitchwire reads by itself (WAV, AIFF, FLAC, Ogg, '
                "MP3), or is damaged. For M4A, video and other formats, install ffmpeg."
            )
        container = Container(self.path, program)
        count = self.track_count = container.track_count
        if not count:
            raise UserError(f'"{self.path}" has no sound: there is no audio track in it.')
        if track is None:
            track = first_with_sound(count, partial(FfmpegDecoder, container)) if count > 1 else 1
        elif not 1 <= track <= count:
            raise self._lacking(track)
        self.track = track
        return FfmpegDecoder(container, track, container.delay_s(track))

    def _lacking(self, track: int | None) -> UserError:
        count = self.track_count
        choice = f"Choose from 1 to {count}." if count > 1 else "It has only one."
        return UserError(f'"{self.path}" has no audio track {track}. {choice}')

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
