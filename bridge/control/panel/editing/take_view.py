"""A take with its edits, as the JSON that the editor shows. store.js has its types."""

import json
import math
from pathlib import Path

from .....engine.midi.messages import BEND, kind_of
from .....engine.music import KEYS
from .....engine.notation.keys import clear_key
from .....engine.rhythm.grid import BeatGrid
from ....takes.editing.edited_take import EditedTake, melody_of
from ....takes.editing.recorded_notes import TakeNote
from ....takes.folder import SETTINGS
from ....takes.grid_file import read_song_grid
from ....takes.library.listed import Listed
from .export_routes import file_stem

_EARLY_BEATS = 0.25  # A note that is so early still belongs to the bar line after it.


def take_view(folder: Path, listed: Listed) -> str:
    take = EditedTake(folder)
    key = clear_key(melody_of(take.trimmed(take.notes)), take.settings)
    view = {
        "edits": take.table,
        "notes": [_note_view(each) for each in take.placed],
        "grid": take.grid and _grid_view(take, take.grid),
        "key": key and f"{KEYS[key.tonic]} {'minor' if key.is_minor else 'major'}",
        "midi": take.midi.name,
        "has_bends": any(kind_of(address) == BEND for address in take.recorded.curves),
        "played_with": take.played_with.preset,
        "curve_shift": take.settings.transpose - take.played_with.settings.transpose,
        "file_stem": file_stem(take, listed),
    }
    return json.dumps(view, separators=(",", ":"))


def first_downbeat_s(grid: BeatGrid, from_s: float) -> float:
    """The first at or after that time, and never before the recording."""
    bar = grid.metre.bar_beats
    bars = math.ceil((grid.position(from_s) - _EARLY_BEATS) / bar)
    return round(max(grid.time_s(bar * bars), 0), 6)


def _note_view(note: TakeNote) -> dict[str, object]:
    times = {name: round(getattr(note, name), 6) for name in note._fields if name.endswith("_s")}
    return note._asdict() | times


def _grid_view(take: EditedTake, grid: BeatGrid) -> dict[str, object]:
    """Bars have the song's numbers while the grid is the DAW's. Else the first note is in bar 1."""
    is_daws = not take.table.keys() & {"bpm", "beats_s", "metre", "downbeat_s"}
    song = read_song_grid(take.folder) if is_daws and (take.folder / SETTINGS).exists() else None
    first_s = next((each.start_s for each in take.trimmed(take.placed)), 0.0)
    bars_before = math.floor((grid.position(first_s) + _EARLY_BEATS) / grid.metre.bar_beats)
    return {
        "beats_s": grid.beats_s,
        "downbeat": grid.downbeat,
        "bpm": grid.bpm,
        "metre": str(grid.metre),
        "bar_beats": grid.metre.bar_beats,
        "pulse_beats": grid.metre.pulse_beats,
        "first_bar": song.first_bar if song else 1 - bars_before,
        "downbeat_s": first_downbeat_s(grid, first_s),
    }
