"""Puts chunks on the disk as they come, so that a killed process loses next to nothing."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from datetime import datetime
from io import FileIO
from pathlib import Path

from ..files.audio.resample import Resampler
from ..presets.snapshot import Snapshot
from . import journal, wave_file
from .chunk import WIDTH, Chunk, from_pcm, to_pcm
from .folder import AUDIO, FORMAT, JOURNAL, RESERVE
from .settings_file import differences

_RESERVE_BYTES = 1 << 19  # Freed for the MIDI and the settings if the disk fills up.
_PULSES_IN_A_LINE = 100


class TakeWriter:
    """Any call may wait for the disk, and raise OSError."""

    def __init__(
        self,
        folder: Path,
        started: datetime,
        rate_hz: int,
        opening: list[bytes],
        start_s: float = 0.0,
    ) -> None:
        """`start_s` is how much of the sound comes before the button."""
        self._folder = folder
        self._rate_hz = self._input_hz = rate_hz
        self._position = 0.0  # In the take's samples. It has a fraction after a change of rate.
        self._snapshot: Snapshot | None = None
        self._resampler: Resampler | None = None
        with ExitStack() as files:
            self._journal = files.enter_context(FileIO(folder / JOURNAL, "x+"))
            self._audio = files.enter_context(FileIO(folder / AUDIO, "x+"))
            lines = [journal.line("take", FORMAT, rate_hz, started.isoformat(timespec="seconds"))]
            lines.append(journal.line("start", 0, round(float(start_s), 6)))
            lines += (journal.line("midi", 0, message.hex()) for message in opening)
            _write(self._journal, b"".join(lines))
            _write(self._audio, wave_file.header(rate_hz))
            with suppress(OSError):
                (folder / RESERVE).write_bytes(os.urandom(_RESERVE_BYTES))  # Zeros may compress.
            self._files = files.pop_all()

    def add(self, chunk: Chunk) -> None:
        lines = []
        if self._position and (chunk.gap_s is not None or chunk.rate_hz != self._input_hz):
            lines.append(self._skip(chunk.gap_s or 0, chunk.rate_hz))
        if chunk.snapshot is not self._snapshot:
            if values := differences(self._snapshot, chunk.snapshot):
                lines.append(journal.line("change", round(self._position), values))
            self._snapshot = chunk.snapshot
        scale = self._rate_hz / chunk.rate_hz
        for sample, message in chunk.events:
            at = round(self._position + sample * scale)
            lines.append(journal.line("midi", at, message.hex()))
        pcm = chunk.with_width(WIDTH).pcm
        end = self._position + len(pcm) // WIDTH * scale
        lines += _clock_lines(round(end), chunk)
        _write(self._journal, b"".join(lines))  # First, so that no sound lacks its MIDI.
        resampler = self._resampler
        _write(self._audio, to_pcm(resampler.convert(from_pcm(pcm))) if resampler else pcm)
        self._position = end

    @property
    def is_in_place(self) -> bool:
        """Writing to a file that was deleted or moved raises nothing."""
        try:
            return all(
                os.path.samestat(os.fstat(file.fileno()), (self._folder / name).stat())
                for name, file in ((JOURNAL, self._journal), (AUDIO, self._audio))
            )
        except OSError:
            return False

    def copy_to(self, folder: Path) -> None:
        """A file that is open can still be read when its name has gone."""
        for name, file in ((JOURNAL, self._journal), (AUDIO, self._audio)):
            file.seek(0)
            with (folder / name).open("xb") as copy:
                shutil.copyfileobj(file, copy)

    def close(self) -> None:
        with suppress(OSError), self._files:
            self._audio.seek(0, os.SEEK_END)
            self._flush()
            # At once, since the take may wait its turn to be finished.
            samples = (self._audio.tell() - wave_file.HEADER_BYTES) // WIDTH
            self._audio.seek(0)
            _write(self._audio, wave_file.header(self._rate_hz, samples))

    def _skip(self, gap_s: float, input_hz: int) -> bytes:
        self._flush()
        start, length = round(self._position), round(gap_s * self._rate_hz)
        self._position, self._input_hz = start + length, input_hz
        self._audio.truncate(self._audio.seek(wave_file.HEADER_BYTES + WIDTH * (start + length)))
        if input_hz != self._rate_hz:
            self._resampler = Resampler(input_hz, self._rate_hz)
        return journal.line("gap", start, length)

    def _flush(self) -> None:
        resampler, self._resampler = self._resampler, None
        if resampler:
            _write(self._audio, to_pcm(resampler.finish()))


def _clock_lines(end_sample: int, chunk: Chunk) -> Iterator[bytes]:
    pulses = [(round(at_s, 5), round(position, 5), *rest) for at_s, position, *rest in chunk.pulses]
    for first in range(0, len(pulses), _PULSES_IN_A_LINE):
        part = pulses[first : first + _PULSES_IN_A_LINE]
        yield journal.line("clock", end_sample, (round(chunk.played_s, 5), part))


def _write(file: FileIO, data: bytes) -> None:
    while data:
        data = data[file.write(data) :]
