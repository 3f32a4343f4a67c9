"""The lines of a MIDI file."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ...engine.analysis.melody.lines import Line, WrittenNote, top_line
from ...engine.midi.messages import channel_of, is_control, is_note_off, is_note_on
from ..errors import UserError
from ..files.midi_reader import Clock, Track, read_song
from ..takes.editing.edited_take import EditedTake, melody_of

_DRUMS = 9  # Channel 10.
_FEWEST_NOTES = 3
_MPE_SET_UP = {(101, 0), (100, 6)}  # The controllers that choose RPN 6.
_DAMAGED = "it is cut off or damaged"


def read_lines(path: Path, warn: Callable[[str], None] = lambda _: None) -> list[Line]:
    """The top line of each part, and of all together, since a tune may pass between them.

    Raises OSError if it cannot be opened, and UserError if its content is at fault. If only some
    of it can be read, `warn` is told why.
    """
    song, lines = read_song(path), []
    for tracks, seconds_at in song.pieces:
        parts = [part for track in tracks for part in _parts(track, seconds_at)]
        lines += [top_line(part) for part in parts]
        if len(parts) > 1:
            lines.append(top_line(note for part in parts for note in part))
    lines = list({line.tobytes(): line for line in lines if len(line) >= _FEWEST_NOTES}.values())
    if not song.is_whole:
        if not lines:
            raise UserError(_DAMAGED)
        warn(_DAMAGED)
    return lines


def edited_lines(folder: Path) -> list[Line]:
    """The melody of a take, at its times in the recording. Raises UserError."""
    take = EditedTake(folder)
    notes = melody_of(take.trimmed(take.placed))
    line = top_line(WrittenNote(each.start_s, each.end_s, each.number) for each in notes)
    return [line] if len(line) >= _FEWEST_NOTES else []


def _parts(track: Track, seconds_at: Clock) -> Iterator[list[WrittenNote]]:
    """A part is a channel, but under MPE one player's notes take turns on all, drums' included."""
    is_mpe = {(each[1], each[2]) for _, each in track.messages if is_control(each)} >= _MPE_SET_UP
    parts: dict[int, list[list[int]]] = defaultdict(list)
    sounding: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for tick, message in track.messages:
        channel, number = channel_of(message), message[1]
        if is_note_on(message):
            note = [tick, track.end_tick, number]
            sounding[channel, number].append(note)
            parts[0 if is_mpe else channel].append(note)
        elif is_note_off(message) and sounding[channel, number]:
            sounding[channel, number].pop(0)[1] = tick
    parts.pop(_DRUMS, None)
    for part in parts.values():
        notes = np.array(part, float)
        notes[:, :2] = seconds_at(notes[:, :2])
        yield [WrittenNote(*note) for note in notes.tolist()]
