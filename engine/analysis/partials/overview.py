"""What is kept of a sound for its picture and its summary, in memory that does not grow."""

import math

import numpy as np

from ...music import note_name, pitch_of_hz
from ...structs import Doubles
from .harmonics import Labels, decibels
from .options import Options
from .stream import PartialsFrame

_MAX_COLUMNS = 1200  # One to a pixel. Beyond it, frames are thinned.
_PURE = 1e-3  # A frame with less than this share outside its harmonics is no clearer for it.


class Overview:
    def __init__(self, options: Options) -> None:
        self._options = options
        # For a frame: its time, its pitch, and rows of frequency and level.
        self.columns: list[tuple[float, float, Doubles]] = []
        self.stride = 1
        self.frame_count = self.partial_count = self.full_frame_count = 0
        self.moment: tuple[PartialsFrame, Labels]  # The frame whose spectrum is drawn.
        self._merit = (-math.inf, 0.0)

    def add(self, frame: PartialsFrame, labels: Labels) -> None:
        partials = frame.partials
        if self.frame_count % self.stride == 0:
            points = np.column_stack([partials.hz, decibels(partials.amplitude**2)])
            self.columns.append((frame.time_s, labels.pitch_hz, points[labels.stands_alone]))
            if len(self.columns) > _MAX_COLUMNS:
                self.columns = self.columns[::2]
                self.stride *= 2
        self.frame_count += 1
        self.partial_count += len(partials.hz)
        self.full_frame_count += len(partials.hz) == self._options.max_partials
        merit = self._merit_of(frame, labels)
        if merit > self._merit:
            self._merit, self.moment = merit, (frame, labels)

    def moment_name(self) -> str:
        frame, labels = self.moment
        if not labels.pitch_hz:
            return f"At {frame.time_s:.2f} s"
        note = note_name(round(pitch_of_hz(labels.pitch_hz, self._options.settings.a4_hz)))
        return f"At {frame.time_s:.2f} s, tracked as {note} ({labels.pitch_hz:.1f} Hz)"

    def _merit_of(self, frame: PartialsFrame, labels: Labels) -> tuple[float, float]:
        """Loud and clear, which passes over an attack. Without a pitch, just loud."""
        if self._options.at_s is not None:
            return -abs(frame.time_s - self._options.at_s), 0.0
        powers = frame.partials.amplitude**2
        total, harmonic = float(powers.sum()), float(powers[labels.harmonic > 0].sum())
        return harmonic**2 / (total - harmonic + _PURE * total) if total else 0.0, total
