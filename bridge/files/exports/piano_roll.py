"""A picture of the notes over the pitch curve. This part gathers what is drawn."""

import math
from typing import BinaryIO

from ....engine.music import pitch_of_hz
from .export import Heading, NotesExport, Passage

_MAX_POINTS = 20_000  # Several to a pixel. Beyond it the curve is thinned, so memory stays flat.


class PngExport(NotesExport):
    _IMAGE_TYPE = "png"

    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        self._curve: list[tuple[float, float]] = []
        self._frames_seen = 0
        self._stride = 1

    def add(self, passage: Passage) -> None:
        super().add(passage)
        frames = passage.frames[-self._frames_seen % self._stride :: self._stride]
        self._frames_seen += len(passage.frames)
        pitches = map(self._pitch, (frames["hz"] * frames["voiced"]).tolist())
        self._curve += zip(frames["time_s"].tolist(), pitches, strict=True)
        while len(self._curve) > _MAX_POINTS:
            self._curve = self._curve[::2]
            self._stride *= 2

    def finish(self, duration_s: float) -> None:
        from .piano_roll_picture import piano_roll, save

        figure = piano_roll(self._notes, self._curve, duration_s, self._heading.title)
        save(figure, self._file, self._IMAGE_TYPE)

    def _pitch(self, hz: float) -> float:
        """Transposed as the notes are, so that the two lie together. NaN breaks the line."""
        settings = self._heading.settings
        return pitch_of_hz(hz, settings.a4_hz) + settings.transpose if hz > 0 else math.nan


class SvgExport(PngExport):
    _IMAGE_TYPE = "svg"
