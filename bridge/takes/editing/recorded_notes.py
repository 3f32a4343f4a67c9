"""A take's MIDI file, taken apart into what can be edited: notes, and what goes with them."""

from collections import defaultdict
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....engine.midi import messages
from ...errors import UserError, reason
from ...files.midi_reader import read_song

TOGETHER_S = 0.002  # Notes that start so close are a melody note, and then its harmony.
_BANK_CCS = (0, 32)

Timed = tuple[float, bytes]


class TakeNote(NamedTuple):
    id: str
    start_s: float
    end_s: float
    number: int
    velocity: int
    channel: int = 0
    is_harmony: bool = False
    source: str = ""  # The recorded note whose bends and swells it has,
    from_s: float = 0.0  # and the part of them.
    to_s: float = 0.0


class Recorded(NamedTuple):
    notes: dict[str, TakeNote]  # By id, in the order played.
    curves: dict[bytes, list[Timed]]  # Each controller's values, by its address.
    set_up: list[Timed]  # What belongs to no note: bend ranges, programs and the pedal.


def read_recorded(midi: Path) -> Recorded:
    """Raises UserError."""
    try:
        status = midi.stat()
        return _read(midi, (status.st_size, status.st_mtime_ns))
    except OSError as error:
        raise UserError(f'Cannot read "{midi.name}": {reason(error)}.') from error


def timed_messages(midi: Path) -> list[Timed]:
    """Raises OSError or UserError."""
    try:
        pieces = read_song(midi).pieces
    except UserError as error:
        raise UserError(f'Cannot read "{midi.name}": {error}.') from error
    if not pieces:
        return []
    tracks, seconds_at = pieces[0]
    ticked = sorted((each for track in tracks for each in track.messages), key=lambda each: each[0])
    times_s = seconds_at(np.array([tick for tick, _ in ticked], float)).tolist()
    return [(time_s, message) for time_s, (_, message) in zip(times_s, ticked, strict=True)]


@lru_cache(2)  # Each edit asks again.
def _read(midi: Path, _stamp: object) -> Recorded:
    timed = timed_messages(midi)
    recorded = Recorded({}, defaultdict(list), [])
    sounding: dict[bytes, TakeNote] = {}
    last_start_s = -1.0

    def end(address: bytes, time_s: float) -> None:
        if note := sounding.pop(address, None):
            recorded.notes[note.id] = note._replace(end_s=time_s, to_s=time_s)

    for time_s, message in timed:
        address = messages.address_of(message)
        if messages.is_note_on(message):
            end(address, time_s)
            is_harmony = bool(sounding) and time_s - last_start_s < TOGETHER_S
            name = f"{round(1000 * round(time_s, 3))}-{message[1]}"
            while name in recorded.notes:  # A unison on another channel.
                name += "+"
            played = message[1], message[2], messages.channel_of(message), is_harmony
            note = TakeNote(name, time_s, time_s, *played, source=name, from_s=time_s)
            recorded.notes[name] = sounding[address] = note
            last_start_s = time_s
        elif messages.is_note_off(message):
            end(address, time_s)
        elif _is_expression(message):
            recorded.curves[address].append((time_s, message))
        else:
            recorded.set_up.append((time_s, message))
    for address in list(sounding):
        end(address, timed[-1][0])
    return recorded


def _is_expression(message: bytes) -> bool:
    is_bank = messages.is_control(message) and message[1] in _BANK_CCS
    return messages.at_rest(message) is not None and not (is_bank or messages.is_pedal(message))
