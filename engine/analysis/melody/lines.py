"""Lines of single notes, which are what a hum is compared with."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Times: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]

LONGEST_REST_S = 1.0  # Nobody who hums a tune counts out its rests.
_LONGEST_NOTE_S = 6.0  # Nor holds a drone, or a note whose note-off was lost.
_CHORD_S = 0.04  # Notes that start within this were struck together.

# A note lasts until the next one starts, so that staccato and legato are one melody.
NOTE = np.dtype([("start_s", np.float64), ("length_s", np.float32), ("pitch", np.float32)])
Line: TypeAlias = NDArray[np.void]


class WrittenNote(NamedTuple):
    start_s: float
    end_s: float
    pitch: float


class Lines(NamedTuple):
    """Many lines, end to end. Line i has the notes from edges[i] up to edges[i + 1]."""

    notes: Line
    edges: Indices

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Lines":
        edges = np.cumsum([0, *map(len, lines)], dtype=np.int64)
        # Joining records is slow, because numpy compares the fields of each array.
        return cls(np.frombuffer(b"".join(line.tobytes() for line in lines), NOTE), edges)

    def line(self, index: int) -> Line:
        return self.notes[self.edges[index] : self.edges[index + 1]]


def top_line(notes: Iterable[WrittenNote]) -> Line:
    """The highest note of each chord, and no note that lies mostly under a held one."""
    kept: list[WrittenNote] = []
    for note in sorted(notes):
        if kept and note.start_s - kept[-1].start_s < _CHORD_S:
            if note.pitch > kept[-1].pitch:
                kept[-1] = note
        elif not (kept and _is_under(note, kept[-1])):
            kept.append(note)
    starts_s, ends_s, pitches = np.array(kept).reshape(-1, 3).T
    line = np.zeros(len(kept), NOTE)
    line["start_s"], line["pitch"] = starts_s, pitches
    held_s = np.clip(ends_s - starts_s, _CHORD_S, _LONGEST_NOTE_S)
    line["length_s"] = np.minimum(np.diff(starts_s, append=np.inf), held_s + LONGEST_REST_S)
    return line


def _is_under(note: WrittenNote, held: WrittenNote) -> bool:
    held_until_s = min(held.end_s, held.start_s + _LONGEST_NOTE_S)
    middle_s = note.start_s + min(note.end_s - note.start_s, LONGEST_REST_S) / 2
    return note.pitch < held.pitch and held_until_s > middle_s
