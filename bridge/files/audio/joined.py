"""The decoder for recordings that were joined end to end, whose rates and channels may differ."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....engine.timebase import MAX_INPUT_RATE_HZ, MIN_INPUT_RATE_HZ
from .decoders import Samples, SndfileDecoder, UnreadableError
from .resample import Resampler
from .section import Section

_READ_SAMPLES = 2**15


class _Part(NamedTuple):
    section: Section
    rate_hz: int
    channels: int
    length: int | None


class JoinedDecoder:
    """It gives the highest rate and the most channels of any part. One part is open at a time."""

    def __init__(self, path: Path, sections: Sequence[Section]) -> None:
        parts = []
        for section in sections:
            with suppress(UnreadableError), closing(SndfileDecoder(path, section)) as decoder:
                if MIN_INPUT_RATE_HZ <= decoder.rate_hz <= MAX_INPUT_RATE_HZ:
                    parts.append(_Part(section, decoder.rate_hz, decoder.channels, decoder.length))
        if not parts:
            raise UnreadableError
        self.rate_hz = max(part.rate_hz for part in parts)
        self.channels = max(part.channels for part in parts)
        lengths = ((part.length or 0) * self.rate_hz // part.rate_hz for part in parts)
        self.length = sum(lengths) or None
        self.is_damaged = len(parts) < len(sections)
        self._pieces = self._decode(path, parts)
        self._waiting = np.zeros((0, self.channels), np.float32)

    def read(self, count: int) -> Samples:
        pieces, held = [self._waiting], len(self._waiting)
        while held < count and (piece := next(self._pieces, None)) is not None:
            pieces.append(self._widened(piece))
            held += len(piece)
        rows = np.concatenate(pieces)
        self._waiting = rows[count:]
        return rows[:count]

    def close(self) -> None:
        self._pieces.close()

    def _decode(self, path: Path, parts: list[_Part]) -> Generator[Samples, None, None]:
        for part in parts:
            resampler = None
            if part.rate_hz != self.rate_hz:
                resampler = Resampler(part.rate_hz, self.rate_hz, part.channels)
            try:
                decoder = SndfileDecoder(path, part.section)
            except UnreadableError:  # The file has changed since it was opened.
                self.is_damaged = True
                return
            with closing(decoder):
                while len(rows := decoder.read(_READ_SAMPLES)):
                    yield resampler.convert(rows) if resampler else rows
                self.is_damaged |= decoder.is_damaged
            if resampler:
                yield resampler.finish()

    def _widened(self, rows: Samples) -> Samples:
        """A mono part is heard on every channel."""
        if rows.shape[1] == 1:
            return np.repeat(rows, self.channels, axis=1)
        return np.pad(rows, ((0, 0), (0, self.channels - rows.shape[1])))
