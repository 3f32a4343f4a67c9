"""A Praat TextGrid, with a tier of notes and a tier of the slides between them."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ....engine.events import Note
from ....engine.music import note_name
from .export import NotesExport

_DECIMALS = 6  # Times are rounded before they are compared, so no interval is written as empty.


class _Interval(NamedTuple):
    start_s: float
    end_s: float
    text: str


class TextGridExport(NotesExport):
    def finish(self, duration_s: float) -> None:
        end_s = round(max([duration_s, *(note.end_s for note in self._notes)]), _DECIMALS)
        tiers = {
            "notes": (_Interval(n.start_s, n.end_s, note_name(n.number)) for n in self._notes),
            "transitions": _transitions(self._notes),
        }
        self._write(0, 'File type = "ooTextFile"', 'Object class = "TextGrid"', "")
        self._write(0, *_span(0, end_s), "tiers? <exists>", f"size = {len(tiers)}", "item []:")
        for number, (name, marked) in enumerate(tiers.items(), 1):
            intervals = list(_with_rests(marked, end_s))
            self._write(1, f"item [{number}]:")
            self._write(2, 'class = "IntervalTier"', f'name = "{name}"', *_span(0, end_s))
            self._write(2, f"intervals: size = {len(intervals)}")
            for index, each in enumerate(intervals, 1):
                self._write(2, f"intervals [{index}]:")
                self._write(3, *_span(each.start_s, each.end_s), f'text = "{each.text}"')

    def _write(self, depth: int, *lines: str) -> None:
        self._file.write("".join(f"{'    ' * depth}{line}\n" for line in lines).encode())


def _span(start_s: float, end_s: float) -> tuple[str, str]:
    return f"xmin = {start_s:.{_DECIMALS}f}", f"xmax = {end_s:.{_DECIMALS}f}"


def _transitions(notes: list[Note]) -> Iterator[_Interval]:
    for note, following in pairwise(notes):
        text = f"{note_name(note.number)}>{note_name(following.number)}"
        yield _Interval(note.end_s - note.transition_s, note.end_s, text)


def _with_rests(marked: Iterable[_Interval], end_s: float) -> Iterator[_Interval]:
    """Praat wants intervals of positive length that touch each other and span the grid."""
    reached_s = 0.0
    for each in marked:
        from_s, to_s = max(round(each.start_s, _DECIMALS), reached_s), round(each.end_s, _DECIMALS)
        if to_s <= from_s:
            continue
        if from_s > reached_s:
            yield _Interval(reached_s, from_s, "")
        yield _Interval(from_s, to_s, each.text)
        reached_s = to_s
    if end_s > reached_s:
        yield _Interval(reached_s, end_s, "")
