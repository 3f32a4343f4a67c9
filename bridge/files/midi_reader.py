"""Reads Standard MIDI Files as players do: it takes what it needs, and steps over the rest.

mido refuses a whole file for one odd key signature, an unknown chunk or a missing last byte.
"""

import struct
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..errors import UserError

_HEADER = struct.Struct(">4sIHHh")
_HEADER_REACH_BYTES = 4096  # A RIFF or a MacBinary wrapper comes before it.
_MOST_BYTES = 2**26  # Hours of pitch bend take a tenth of this.
_TRACK, _CHUNK_HEADER_BYTES = b"MTrk", 8
_META, _SYSTEM_EXCLUSIVE, _TEMPO, _END_OF_TRACK = 0xFF, (0xF0, 0xF7), 0x51, 0x2F
_DATA_BYTES = {0xC0: 1, 0xD0: 1, 0xF1: 1, 0xF2: 2, 0xF3: 1}  # Else 2 for a channel, and 0 for none.
_SLIGHT_LOSS_BYTES = 16  # The end-of-track mark and a note-off or two.
_SEPARATE_PIECES = 2  # The type of file in which each track is a piece of its own.
_DEFAULT_BEAT_US = 500_000  # 120 BPM, which MIDI assumes until a file says otherwise.
_LAST_TICK = 2**40  # Beyond any note, so that the last tempo holds to the end.

Clock: TypeAlias = Callable[[Any], Any]  # From ticks to seconds, for one or an array.


class Track(NamedTuple):
    messages: list[tuple[int, bytes]]  # Those of channels, each with its tick from the start.
    tempos: dict[int, int]  # Microseconds in a beat, by tick.
    end_tick: int


class Piece(NamedTuple):
    tracks: list[Track]
    seconds_at: Clock


class Song(NamedTuple):
    pieces: list[Piece]
    is_whole: bool  # False if more than its last few bytes are missing or damaged.


def read_song(path: Path) -> Song:
    """Raises OSError if it cannot be opened, and UserError if its content is at fault."""
    with path.open("rb") as file:
        start = file.read(_HEADER_REACH_BYTES).find(b"MThd")
        if start < 0:
            raise UserError("it is not a MIDI file")
        if file.seek(0, 2) > _MOST_BYTES:
            raise UserError(f"it is over the limit of {_MOST_BYTES >> 20} MB")
        file.seek(start)
        data = file.read()
    if len(data) < _HEADER.size:
        raise UserError("it is cut off")
    _, _, kind, stated_tracks, division = _HEADER.unpack_from(data)
    read = list(_tracks(data))
    tracks = [track for track, _ in read]
    is_whole = len(read) >= stated_tracks and all(is_whole for _, is_whole in read)
    pieces = [[track] for track in tracks] if kind == _SEPARATE_PIECES else [tracks]
    return Song([Piece(piece, _clock(piece, division)) for piece in pieces], is_whole)


def _tracks(data: bytes) -> Iterator[tuple[Track, bool]]:
    """Each with whether it is whole. Other chunks, and padding, are passed over."""
    offset = _HEADER.size
    while offset + _CHUNK_HEADER_BYTES <= len(data):
        name, start = data[offset : offset + 4], offset + _CHUNK_HEADER_BYTES
        end = start + int.from_bytes(data[offset + 4 : start])
        if name == _TRACK:
            is_length_right = end == len(data) or data[end - 3 : end] == b"\xff\x2f\x00"
            following = end if is_length_right else _next_track(data, start)
            reader = _TrackReader(data[start:following])
            track = reader.read()
            lost_bytes = max(end, following) - start - reader.offset
            yield track, reader.has_ended or lost_bytes <= _SLIGHT_LOSS_BYTES
            offset = following
        elif name.isalnum() and end <= len(data):
            offset = end
        else:
            offset = _next_track(data, offset + 1)


def _next_track(data: bytes, offset: int) -> int:
    found = data.find(_TRACK, offset)
    return len(data) if found < 0 else found


class _TrackReader:
    def __init__(self, data: bytes) -> None:
        self.offset = 0
        self.has_ended = False  # With the mark that ends a track.
        self._data = data

    def read(self) -> Track:
        """As far as it makes sense."""
        messages, tempos, tick, running = [], {}, 0, 0
        try:
            while not self.has_ended:
                due = tick + self._number()
                status = self._data[self.offset]
                if status < 0x80 and not running:
                    break
                self.offset += status >= 0x80
                if status < 0xF0:
                    running = status if status >= 0x80 else running
                    values = self._take(_DATA_BYTES.get(running & 0xF0, 2))
                    if not values.isascii():
                        values = bytes(min(value, 127) for value in values)
                    messages.append((due, bytes([running]) + values))
                elif beat_us := self._system_event(status):
                    tempos[due] = beat_us
                tick = due
        except IndexError:
            pass
        return Track(messages, tempos, tick)

    def _system_event(self, status: int) -> int | None:
        """The microseconds in a beat, if it sets the tempo."""
        if status == _META:
            kind = self._take(1)[0]
            content = self._take(self._number())
            self.has_ended = kind == _END_OF_TRACK
            return int.from_bytes(content[:3]) if kind == _TEMPO and len(content) >= 3 else None
        self._take(self._number() if status in _SYSTEM_EXCLUSIVE else _DATA_BYTES.get(status, 0))
        return None

    def _number(self) -> int:
        """Up to four bytes of seven bits. The top bit says that another follows."""
        number = 0
        for _ in range(4):
            byte = self._data[self.offset]
            self.offset += 1
            number = number << 7 | byte & 0x7F
            if byte < 0x80:
                break
        return number

    def _take(self, count: int) -> bytes:
        taken = self._data[self.offset : self.offset + count]
        if len(taken) < count:
            raise IndexError
        self.offset += count
        return taken


def _clock(tracks: list[Track], division: int) -> Clock:
    """A change of tempo in any track holds for all."""
    is_timecode = division < 0
    if not (division & 0xFF if is_timecode else division):
        raise UserError("its header gives no unit of time")
    if is_timecode:
        return lambda ticks: ticks / (-(division >> 8) * (division & 0xFF))
    tempos = {0: _DEFAULT_BEAT_US}
    for track in tracks:
        tempos |= track.tempos
    ticks, beats_us = np.array(sorted(tempos.items()), float).T
    ticks = np.append(ticks, ticks[-1] + _LAST_TICK)
    times_s = np.append(0, np.cumsum(np.diff(ticks) * beats_us)) / (1e6 * division)
    return lambda wanted: np.interp(wanted, ticks, times_s)
