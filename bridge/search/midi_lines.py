"""The lines of a MIDI file."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any

import mido
import numpy as np

from ..errors import UserError
from .melody import Line, WrittenNote, top_line

_DRUMS = 9  # Channel 10.
_FEWEST_NOTES = 3
_DEFAULT_BEAT_US = 500_000  # 120 BPM, which MIDI assumes until a file says otherwise.
_MPE_SET_UP = {(101, 0), (100, 6)}  # The controllers that choose RPN 6.
_LAST_TICK = 2**40  # Beyond any note, so that the last tempo holds to the end.

_Timed = list[tuple[int, Any]]  # Messages, each with its tick from the start.


def read_lines(path: Path) -> list[Line]:
    """The top line of each part, and of all together, since a tune may pass between them.

    Raises OSError if it cannot be opened, and UserError if its content is at fault.
    """
    with path.open("rb") as file:
        try:
            song = mido.MidiFile(file=file, clip=True)
        except EOFError:
            raise UserError("it is cut off, or not a MIDI file") from None
        except Exception as error:  # mido raises many kinds, down to a plain Exception.
            raise UserError("it is damaged, or not a MIDI file") from error
    tracks = [
        list(zip(accumulate(message.time for message in track), track, strict=True))
        for track in song.tracks
    ]
    are_separate = song.type == 2  # Each track is then a piece of its own.
    lines = []
    for piece in [[track] for track in tracks] if are_separate else [tracks]:
        seconds_at = _clock(piece, song.ticks_per_beat)
        parts = [part for track in piece for part in _parts(track, seconds_at)]
        lines += [top_line(part) for part in parts]
        if len(parts) > 1:
            lines.append(top_line(note for part in parts for note in part))
    return list({line.tobytes(): line for line in lines if len(line) >= _FEWEST_NOTES}.values())


def _clock(tracks: list[_Timed], division: int) -> Callable[[Any], Any]:
    """A function from ticks to seconds. A change of tempo in any track holds for all."""
    is_timecode = division < 0
    if not (division & 0xFF if is_timecode else division):
        raise UserError("its header gives no unit of time")
    if is_timecode:
        return lambda ticks: ticks / (-(division >> 8) * (division & 0xFF))
    tempos = {0: _DEFAULT_BEAT_US}
    for track in tracks:
        tempos |= {tick: message.tempo for tick, message in track if message.type == "set_tempo"}
    ticks, beats_us = np.array(sorted(tempos.items()), float).T
    ticks = np.append(ticks, ticks[-1] + _LAST_TICK)
    times_s = np.append(0, np.cumsum(np.diff(ticks) * beats_us)) / (1e6 * division)
    return lambda wanted: np.interp(wanted, ticks, times_s)


def _parts(track: _Timed, seconds_at: Callable[[Any], Any]) -> Iterator[list[WrittenNote]]:
    """A part is a channel, but under MPE one player's notes take turns on all, drums' included."""
    controls = {(each.control, each.value) for _, each in track if each.type == "control_change"}
    is_mpe = controls >= _MPE_SET_UP
    parts: dict[int, list[list[int]]] = defaultdict(list)
    sounding: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for tick, message in track:
        if message.type not in ("note_on", "note_off"):
            continue
        same_key = sounding[message.channel, message.note]
        if message.type == "note_on" and message.velocity:
            same_key.append([tick, track[-1][0], message.note])
            parts[0 if is_mpe else message.channel].append(same_key[-1])
        elif same_key:
            same_key.pop(0)[1] = tick
    parts.pop(_DRUMS, None)
    for part in parts.values():
        notes = np.array(part, float)
        notes[:, :2] = seconds_at(notes[:, :2])
        yield [WrittenNote(*note) for note in notes.tolist()]
