"""A lead sheet: all that is decided about a line before any format writes it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..events import Note
from ..rhythm.grid import BeatGrid
from ..rhythm.metre import Metre
from ..rhythm.quantize import Quantize
from ..settings import Settings
from .bars import Symbol, in_bars
from .clefs import Clef, fitting_clef
from .instruments import Instrument, instrument_of
from .keys import Key, Pitch, clear_key, nearest_key, spelled
from .rhythm import written_rhythm


class Sheet(NamedTuple):
    instrument: Instrument
    clef: Clef
    key: Key
    metre: Metre
    bpm: float
    is_swung: bool
    pitches: list[Pitch]  # Of each note, as it sounds.
    bars: list[list[Symbol]]


def lead_sheet(
    notes: Sequence[Note],
    grid: BeatGrid,
    settings: Settings,
    preset: str = "",
    quantize: Quantize | None = None,
) -> Sheet:
    """For the notes of one line, in the order played."""
    instrument, numbers = instrument_of(preset), [note.number for note in notes]
    key = clear_key(notes, settings) or nearest_key(notes)
    rhythm = written_rhythm(notes, grid, quantize)
    return Sheet(
        instrument._replace(program=settings.program or instrument.program),
        fitting_clef(numbers, instrument.clefs),
        key,
        grid.metre,
        grid.bpm,
        rhythm.is_swung,
        spelled(numbers, key),
        in_bars(rhythm, grid.metre),
    )
