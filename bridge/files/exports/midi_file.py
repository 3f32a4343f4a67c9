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
from ....engine.midi.messages import NOTE_OFF, is_note_on, kind_of
from ....engine.notation.keys import clear_key
from ....engine.rhythm.metre import Metre
from ....engine.rhythm.quantize import quantized
from ....engine.rhythm.tempo_map import TICKS_PER_BEAT, TempoMap, without_jitter
from .export import Heading, NotesExport, Passage

_TRACK_NAME, _END_OF_TRACK, _TEMPO, _METRE, _KEY = 0x03, 0x2F, 0x51, 0x58, 0x59
_CLOCKS_PER_BEAT, _THIRTY_SECONDS_PER_BEAT = 24, 8
_SPOOLED = struct.Struct("<qB")  # An event's sample, and the length of the message that follows.
_IN_MEMORY_BYTES = 1 << 20


class MidiExport(NotesExport):
    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        self._spool = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 (It goes with us.)
        weakref.finalize(self, self._spool.close)

    def add(self, passage: Passage) -> None:
        super().add(passage)
        self.add_events(passage.events)

    def add_events(self, events: Iterable[Event]) -> None:
        for sample, message in events:
            self._spool.write(_SPOOLED.pack(sample, len(message)) + message)

    def finish(self, duration_s: float) -> None:
        notes = self._notes or sorted(_notes_in(self._played()))
        write_midi(self._file, self._heading, notes, self._played())

    def _played(self) -> Iterator[tuple[float, bytes]]:
        self._spool.seek(0)
        while head := self._spool.read(_SPOOLED.size):
            sample, length = _SPOOLED.unpack(head)
            yield sample / self._heading.rate_hz, self._spool.read(length)


def write_midi(
    file: BinaryIO, heading: Heading, notes: Sequence[Note], played: Iterable[tuple[float, bytes]]
) -> None:
    """`played` has the time of each message, in order. `notes` are the melody's, among them."""
    grid = without_jitter(heading.grid)
    moved = quantized(notes, grid, heading.quantize) if heading.quantize else []
    warp = _Warp(notes if moved else [], moved)
    tempo_map = TempoMap(grid, warp(notes[0].start_s) if notes else 0.0)
    opening = [_meta(_TRACK_NAME, heading.title.encode(errors="replace"))] * bool(heading.title)
    opening.append(_time_signature(grid.metre))
    if key := clear_key(notes, heading.settings):
        opening.append(_meta(_KEY, struct.pack("bB", key.sharps, key.is_minor)))
    parts = (
        ((0, each) for each in opening),
        ((tick, _meta(_TEMPO, us.to_bytes(3))) for tick, us in tempo_map.tempos()),
        ((tempo_map.tick(warp(at), is_quantized=bool(moved)), each) for at, each in played),
    )
    _write_track(file, heapq.merge(*parts, key=lambda each: each[0]))


def _notes_in(played: Iterable[tuple[float, bytes]]) -> Iterator[Note]:
    """For a file that is given messages alone, as what was sent live is."""
    starts_s: dict[int, float] = {}
    for time_s, message in played:
        if is_note_on(message):
            starts_s[message[1]] = time_s
        elif kind_of(message) == NOTE_OFF and message[1] in starts_s:
            yield Note(starts_s.pop(message[1]), time_s, message[1], 0, 0.0)


def _write_track(file: BinaryIO, messages: Iterable[tuple[int, bytes]]) -> None:
    file.write(struct.pack(">4sIHHH", b"MThd", 6, 0, 1, TICKS_PER_BEAT) + b"MTrk" + bytes(4))
    start, now = file.tell(), 0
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
