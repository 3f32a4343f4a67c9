"""The table of export formats, and how a file's name chooses one."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import UserError
from .export import Export
from .midi_file import MidiExport
from .pitch_csv import PitchCsvExport


@dataclass(frozen=True)
class Format:
    extensions: tuple[str, ...]  # The first is the one that new files get.
    export: type[Export]
    needs_notes: bool  # Whether a recording in which no note is found leaves the file empty.


MIDI = Format((".mid", ".midi"), MidiExport, needs_notes=True)
PITCH_CSV = Format((".pitch.csv",), PitchCsvExport, needs_notes=False)
# The first match wins, so ".pitch.csv" must stand before a plain ".csv".
FORMATS = (MIDI, PITCH_CSV)


def format_of(path: Path) -> Format:
    for each in FORMATS:
        if path.name.lower().endswith(each.extensions):
            return each
    known = " or ".join(each.extensions[0] for each in FORMATS)
    raise UserError(
        f'Cannot tell which format to write from the name "{path}". End it in {known}, '
        "or name a folder with --out-dir."
    )
