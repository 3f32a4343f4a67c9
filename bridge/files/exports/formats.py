"""The table of export formats, and how a name chooses one."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from ....engine.parameter import suggestion
from ...errors import UserError
from .export import Export
from .midi_file import MidiExport
from .musicxml import MusicXmlExport
from .note_tables import AudacityLabelsExport, NotesCsvExport
from .piano_roll import PngExport, SvgExport
from .pitch_csv import PitchCsvExport
from .textgrid import TextGridExport


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]  # The first is the one that new files get.
    export: type[Export]

    def check_installed(self) -> None:
        if issubclass(self.export, PngExport) and find_spec("matplotlib") is None:
            raise UserError('A piano roll needs matplotlib. Add it with "pip install matplotlib".')


MIDI = Format("midi", (".mid", ".midi"), MidiExport)
MUSICXML = Format("musicxml", (".musicxml", ".xml"), MusicXmlExport)
PITCH_CSV = Format("pitch", (".pitch.csv",), PitchCsvExport)
# The first match wins, so ".pitch.csv" must stand before a plain ".csv".
FORMATS = (
    MIDI,
    MUSICXML,
    PITCH_CSV,
    Format("csv", (".csv",), NotesCsvExport),
    Format("textgrid", (".TextGrid",), TextGridExport),
    Format("audacity", (".labels.txt", ".txt"), AudacityLabelsExport),
    Format("png", (".png",), PngExport),
    Format("svg", (".svg",), SvgExport),
)
FORMAT_NAMES = tuple(each.name for each in FORMATS)


def format_named(word: str) -> Format:
    """By its name or by one of its extensions, in any letter case."""
    plain = word.strip().lower().removeprefix(".")
    for each in FORMATS:
        if plain == each.name or f".{plain}" in map(str.lower, each.extensions):
            return each
    raise UserError(
        f'There is no format "{word:.20}". The formats are {", ".join(FORMAT_NAMES)}.'
        + suggestion(plain, FORMAT_NAMES)
    )


def format_of(path: Path) -> Format:
    for each in FORMATS:
        if path.name.lower().endswith(tuple(map(str.lower, each.extensions))):
            return each
    known = ", ".join(each.extensions[0] for each in FORMATS)
    raise UserError(
        f'Cannot tell which format to write from the name "{path}". End it in one of {known}; '
        "or give --format; or name a folder with --out-dir."
    )
