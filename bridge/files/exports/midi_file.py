"""Standard MIDI Files, of type 0.

mido keeps a whole track as objects until it is saved, and an hour of pitch bend would fill
hundreds of megabytes. Events are MIDI bytes already, so they wait in a temporary file until the
beats and the key are known.
"""

import heapq
import struct
import weakref
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from tempfile import SpooledTemporaryFile
from typing import BinaryIO

from ....engine.events import Event, Note
from ....engine.midi.messages import is_note_on
from ....engine.rhythm.metre import Metre
from ....engine.rhythm.quantize import quantized
from ....engine.rhythm.tempo_map import TICKS_PER_BEAT, TempoMap, without_jitter
from .export import Export, Heading, Passage

_TRACK_NAME, _END_OF_TRACK, _TEMPO, _METRE, _KEY = 0x03, 0x2F, 0x51, 0x58, 0x59
_CLOCKS_PER_BEAT, _THIRTY_SECONDS_PER_BEAT = 24, 8
_SPOOLED = struct.Struct("<qB")  # An event's sample, and the length of the message that follows.
_IN_MEMORY_BYTES = 1 << 20


class MidiExport(Export):
    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        self._spool = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 (It goes with us.)
        weakref.finalize(self, self._spool.close)
        self._notes: list[Note] = []

    def add(self, passage: Passage) -> None:
        self.add_events(passage.events)
        self._notes += passage.notes

    def add_events(self, events: Iterable[Event]) -> None:
        for sample, message in events:
            self._spool.write(_SPOOLED.pack(sample, len(message)) + message)

    def finish(self, duration_s: float) -> None:
        heading, grid = self._heading, without_jitter(self._heading.grid)
        notes = quantized(self._notes, grid, heading.quantize) if heading.quantize else []
        warp = _Warp(self._notes if notes else [], notes)
        first_note_s = next((time_s for time_s, each in self._played() if is_note_on(each)), 0.0)
        tempo_map = TempoMap(grid, warp(first_note_s))
        opening = [_meta(_TRACK_NAME, heading.title.encode(errors="replace"))] * bool(heading.title)
        opening += [_time_signature(grid.metre)]
        tempos = ((tick, _meta(_TEMPO, us.to_bytes(3))) for tick, us in tempo_map.tempos())
        played = (
            (tempo_map.tick(warp(time_s), is_quantized=bool(notes)), each)
            for time_s, each in self._played()
        )
        self._write_track(
            heapq.merge(((0, each) for each in opening), tempos, played, key=lambda each: each[0])
        )

    def _played(self) -> Iterator[tuple[float, bytes]]:
        self._spool.seek(0)
        while head := self._spool.read(_SPOOLED.size):
            sample, length = _SPOOLED.unpack(head)
            yield sample / self._heading.rate_hz, self._spool.read(length)

    def _write_track(self, messages: Iterable[tuple[int, bytes]]) -> None:
        file, now = self._file, 0
        file.write(struct.pack(">4sIHHH", b"MThd", 6, 0, 1, TICKS_PER_BEAT) + b"MTrk" + bytes(4))
        start = file.tell()
        for tick, message in messages:
            file.write(_variable_length(max(tick - now, 0)) + message)
            now = max(tick, now)
        file.write(b"\0" + _meta(_END_OF_TRACK, b""))
        length = file.tell() - start
        file.seek(start - 4)
        file.write(length.to_bytes(4))


class _Warp:
    """Moves any time along with the notes around it.

    No message can pass another, so bends and harmony keep their places and no note sticks.
    """

    def __init__(self, played: Sequence[Note], moved: Sequence[Note]) -> None:
        self._old, self._new = (
            [time_s for note in notes for time_s in (note.start_s, note.end_s)]
            for notes in (played, moved)
        )

    def __call__(self, time_s: float) -> float:
        old, new = self._old, self._new
        if not old:
            return time_s
        index = bisect_right(old, time_s)
        if index == 0:
            return min(time_s, new[0])
        if index == len(old):
            return new[-1] + time_s - old[-1]
        share = (time_s - old[index - 1]) / (old[index] - old[index - 1])
        return new[index - 1] + share * (new[index] - new[index - 1])


def _time_signature(metre: Metre) -> bytes:
    click = round(_CLOCKS_PER_BEAT * metre.pulse_beats)
    unit = metre.unit.bit_length() - 1
    return _meta(_METRE, bytes([metre.count, unit, click, _THIRTY_SECONDS_PER_BEAT]))


def _meta(kind: int, data: bytes) -> bytes:
    return bytes([0xFF, kind]) + _variable_length(len(data)) + data


def _variable_length(number: int) -> bytes:
    """Seven bits a byte, highest first. The top bit says that another byte follows."""
    groups = [number & 0x7F]
    while number := number >> 7:
        groups.append(number & 0x7F | 0x80)
    return bytes(reversed(groups))
