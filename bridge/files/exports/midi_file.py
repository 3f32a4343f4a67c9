"""Standard MIDI Files, of type 0.

mido keeps a whole track as objects until it is saved, and an hour of pitch bend would fill
hundreds of megabytes. Events are MIDI bytes already, so they go straight to the file.
"""

import struct
from collections.abc import Iterable
from typing import BinaryIO

from ....engine.events import Event
from .export import Export, Heading, Passage
from .quantize import Quantizer, Timed
from .tempo import TICKS_PER_BEAT

_TRACK_NAME, _TEMPO, _END_OF_TRACK = 0x03, 0x51, 0x2F


class MidiExport(Export):
    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        self._tick = 0
        self._quantizer = Quantizer(heading.tempo.grid_ticks) if heading.tempo.grid_ticks else None
        file.write(struct.pack(">4sIHHH", b"MThd", 6, 0, 1, TICKS_PER_BEAT))
        file.write(b"MTrk" + bytes(4))  # `finish` fills in the length.
        self._track_start = file.tell()
        if heading.title:
            self._write_meta(_TRACK_NAME, heading.title.encode(errors="replace"))
        self._write_meta(_TEMPO, heading.tempo.beat_us.to_bytes(3))

    def add(self, passage: Passage) -> None:
        self.add_events(passage.events)

    def add_events(self, events: Iterable[Event]) -> None:
        ticks_per_sample = self._heading.tempo.ticks_per_s / self._heading.rate_hz
        for sample, message in events:
            # Rounding each time from the start, and not each gap, keeps long files from drifting.
            timed = round(sample * ticks_per_sample), message
            self._write(self._quantizer.add(*timed) if self._quantizer else [timed])

    def finish(self, duration_s: float) -> None:
        if self._quantizer:
            self._write(self._quantizer.finish())
        self._write_meta(_END_OF_TRACK, b"")
        length = self._file.tell() - self._track_start
        self._file.seek(self._track_start - 4)
        self._file.write(length.to_bytes(4))

    def _write(self, messages: Iterable[Timed]) -> None:
        for tick, message in messages:
            gap = max(tick - self._tick, 0)
            self._file.write(_variable_length(gap) + message)
            self._tick += gap

    def _write_meta(self, kind: int, data: bytes) -> None:
        self._file.write(bytes([0, 0xFF, kind]) + _variable_length(len(data)) + data)


def _variable_length(number: int) -> bytes:
    """Seven bits a byte, highest first. The top bit says that another byte follows."""
    groups = [number & 0x7F]
    while number := number >> 7:
        groups.append(number & 0x7F | 0x80)
    return bytes(reversed(groups))
