"""A line for each note: CSV for spreadsheets, and labels for Audacity."""

from typing import BinaryIO

from ....engine.events import Note
from ....engine.music import note_name, pitch_of_hz
from .export import Export, Heading, Passage

_HEADER = "start_s,end_s,duration_s,midi_note,name,velocity,pitch_hz,deviation_cents,transition_s"


class NotesCsvExport(Export):
    def __init__(self, file: BinaryIO, heading: Heading) -> None:
        super().__init__(file, heading)
        file.write(f"{_HEADER}\n".encode())

    def add(self, passage: Passage) -> None:
        self._file.write("".join(map(self._row, passage.notes)).encode())

    def _row(self, note: Note) -> str:
        settings = self._heading.settings
        played = pitch_of_hz(note.hz, settings.a4_hz) + settings.transpose
        return (
            f"{note.start_s:.4f},{note.end_s:.4f},{note.end_s - note.start_s:.4f},"
            f"{note.number},{note_name(note.number)},{note.velocity},"
            f"{note.hz:.3f},{100 * (played - note.number):z.1f},{note.transition_s:.4f}\n"
        )


class AudacityLabelsExport(Export):
    def add(self, passage: Passage) -> None:
        for note in passage.notes:
            line = f"{note.start_s:.6f}\t{note.end_s:.6f}\t{note_name(note.number)}\n"
            self._file.write(line.encode())
