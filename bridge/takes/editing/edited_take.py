"""A take with its edits. The panel, `convert` and `find` all have its notes from here."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from ....engine.events import Note
from ....engine.music import KEYS, hz_of
from ....engine.rhythm.grid import BeatGrid
from ....engine.rhythm.grid_choice import GridChoice
from ....engine.rhythm.quantize import quantized
from ....engine.settings import Settings
from ...errors import UserError
from ...presets.snapshot import Snapshot
from ..folder import AUDIO, CORRECTED, LIVE, SETTINGS
from ..grid_file import read_grid
from ..settings_file import UNSET, read_changes
from .edits_file import read_edits
from .recorded_audio import length_s
from .recorded_notes import TOGETHER_S, TakeNote, read_recorded

_SHORTEST_S = 0.001
_SLIVER_S = 0.06  # A note of which the trim leaves less is left out, unless that is half of it.
_MOST_TRANSPOSE = 48


class EditedTake:
    """Times are those of the whole recording. Any part of it may raise UserError."""

    def __init__(self, folder: Path, transpose: int = 0) -> None:
        """`transpose` comes on top of the edits."""
        self.folder = folder
        self.table, self.edits = read_edits(folder)
        self._transpose = self.edits.transpose + transpose
        own = CORRECTED if (folder / CORRECTED).exists() else LIVE
        self.midi = folder / (self.edits.conversion.file if self.edits.conversion else own)
        self.recorded = read_recorded(self.midi)

    @cached_property
    def notes(self) -> list[TakeNote]:
        """In the order of their starts, neither quantized nor trimmed."""
        moved = (each._replace(number=each.number + self._transpose) for each in self._edited())
        in_range = (each._replace(number=_within_midi(each.number)) for each in moved)
        return sorted(in_range, key=lambda each: (each.start_s, each.is_harmony))

    @cached_property
    def placed(self) -> list[TakeNote]:
        """The same, quantized. Harmony moves with the melody."""
        if not (self.edits.quantize and (line := melody_of(self.notes))):
            return self.notes
        moved = quantized(line, self.grid or BeatGrid.steady(), self.edits.quantize)
        old, new = (np.array([each[:2] for each in notes]).ravel() for notes in (line, moved))
        times_s = np.array([(each.start_s, each.end_s) for each in self.notes])
        placed_s = times_s + np.interp(times_s, old, new - old)
        return [
            note._replace(start_s=start_s, end_s=end_s)
            for note, (start_s, end_s) in zip(self.notes, placed_s.tolist(), strict=True)
        ]

    def trimmed(self, notes: Sequence[TakeNote]) -> list[TakeNote]:
        """Those of `notes` or `placed` that the trim keeps, cut to it."""
        from_s, to_s = self.edits.from_s, self.edits.to_s
        kept = []
        for note, placed in zip(notes, self.placed, strict=True):
            inside_s = min(placed.end_s, to_s) - max(placed.start_s, from_s)
            if inside_s >= min(_SLIVER_S, (placed.end_s - placed.start_s) / 2):
                start_s = max(note.start_s, from_s)
                end_s = max(min(note.end_s, to_s), start_s + _SHORTEST_S)
                cut_s = min(note.from_s + start_s - note.start_s, note.to_s)
                kept.append(note._replace(start_s=start_s, end_s=end_s, from_s=cut_s))
        return kept

    @cached_property
    def grid(self) -> BeatGrid | None:
        """None until the DAW's clock or the user has given one."""
        has_settings = (self.folder / SETTINGS).exists()
        stored = self.edits.found_grid or (read_grid(self.folder) if has_settings else None)
        if stored is None and self.edits.grid == GridChoice():
            return None
        return self.edits.grid.grid_for([], stored).grid

    @cached_property
    def played_with(self) -> Snapshot:
        """How the recording began."""
        with suppress(UserError):  # With no settings to go by, the notes are still of use.
            return next(read_changes(self.folder / SETTINGS, 1))[1]
        return UNSET

    @property
    def preset(self) -> str:
        return (self.edits.conversion or self.played_with).preset

    @cached_property
    def settings(self) -> Settings:
        """Those that would have given the notes their key and their transposition."""
        settings = (self.edits.conversion or self.played_with).settings
        total = min(max(settings.transpose + self._transpose, -_MOST_TRANSPOSE), _MOST_TRANSPOSE)
        changes: dict[str, object] = {"transpose": total}
        if self.edits.key:
            key, changes["scale"] = self.edits.key.split()
            changes["key"] = KEYS[(KEYS.index(key) + self._transpose - total) % 12]
        return settings.changed(changes)

    @cached_property
    def length_s(self) -> float:
        last_s = max((each.end_s for each in self.notes), default=0.0)
        return length_s(self.folder / AUDIO) or last_s

    def _edited(self) -> Iterator[TakeNote]:
        recorded, edits = self.recorded.notes, self.edits.notes
        melody = [each for each in recorded.values() if not each.is_harmony]
        yield from (note for name, note in recorded.items() if name not in edits)
        for name, fields in edits.items():
            note = recorded.get(name) or recorded.get(fields.get("source", ""))
            if note is None and fields.keys() >= {"start_s", "end_s", "number", "velocity"}:
                note = _like_a_neighbour(melody, fields["start_s"])
            if note and not fields.get("is_deleted"):
                changes = {key: value for key, value in fields.items() if key != "is_deleted"}
                note = note._replace(id=name, **changes)
                yield note._replace(end_s=max(note.end_s, note.start_s + _SHORTEST_S))


def melody_of(notes: Sequence[TakeNote]) -> list[Note]:
    """One line, in which each note ends by the time that the next begins."""
    line: list[Note] = []
    for note in notes:
        if not (note.is_harmony or (line and note.start_s - line[-1].start_s < TOGETHER_S)):
            line.append(Note(*note[1:5], hz_of(note.number)))
    ended = [one._replace(end_s=min(one.end_s, other.start_s)) for one, other in pairwise(line)]
    return ended + line[-1:]


def _like_a_neighbour(melody: Sequence[TakeNote], start_s: float) -> TakeNote:
    """An added note has the channel and the loudness of the note before it, and no bend."""
    if not melody:
        return TakeNote("", 0, 0, 0, 0)
    near = melody[max(bisect_right(melody, start_s, key=lambda each: each.start_s) - 1, 0)]
    middle_s = (near.start_s + near.end_s) / 2
    return near._replace(source="", from_s=middle_s, to_s=middle_s)


def _within_midi(number: int) -> int:
    """By octaves, so that no transposition loses a note."""
    return number % 12 if number < 0 else number - 12 * max((number - 116) // 12, 0)
