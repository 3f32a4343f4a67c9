"""The song's grid, as a take stores it in settings.toml."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...engine.rhythm.grid import MAX_BPM, BeatGrid
from ...engine.rhythm.metre import Metre
from ..errors import UserError, reason
from ..presets.preset_file import blaming
from .folder import SETTINGS, check_format

SLOWEST_BPM = 4  # For the beats that span a pause. A MIDI file can hold no slower a tempo.
_MOST_BEATS = 1 << 20


class SongGrid(NamedTuple):
    bpm: float
    metre: Metre
    first_bar: int  # Its number in the song. The one before bar 1 is 0.
    first_bar_s: float = 0.0  # Where it begins in the audio.
    changes: tuple[tuple[float, float], ...] = ()  # Beats from that bar line, each with its BPM.
    duration_s: float = 0.0

    def beat_grid(self) -> BeatGrid:
        beats_s, changes = [self.first_bar_s], list(reversed(self.changes))
        since, since_s, bpm = 0.0, self.first_bar_s, self.bpm
        for beat in range(1, _MOST_BEATS):
            while changes and changes[-1][0] < beat:
                since_s += (changes[-1][0] - since) * 60 / bpm
                since, bpm = changes.pop()
            beats_s.append(since_s + (beat - since) * 60 / bpm)
            if beats_s[-1] >= self.duration_s and not changes:
                break
        return BeatGrid(tuple(beats_s), self.metre)

    def facts(self) -> dict[str, object]:
        """For the top of the file."""
        facts = {"bpm": self.bpm, "metre": str(self.metre), "first_bar": self.first_bar}
        return facts | ({"first_bar_s": self.first_bar_s} if self.first_bar_s else {})


def read_grid(folder: Path) -> BeatGrid | None:
    """None for a take that was made with no clock. Raises UserError, as does the next."""
    grid = read_song_grid(folder)
    return grid and grid.beat_grid()


def read_song_grid(folder: Path) -> SongGrid | None:
    path = folder / SETTINGS
    with blaming(path):
        try:
            table = tomllib.loads(path.read_text("utf-8-sig"))
            check_format(table.get("format"))
            return _song_grid(table) if "bpm" in table else None
        except OSError as error:
            raise UserError(f"Cannot read it: {reason(error)}.") from error
        except (ValueError, TypeError, KeyError, OverflowError) as error:
            cause = str(error).rstrip(".")
            raise UserError(f"Its grid is damaged ({cause}). --bpm converts without it.") from error


def _song_grid(table: Mapping[str, Any]) -> SongGrid:
    changes = tuple((float(each["beat"]), _bpm(each["bpm"])) for each in table.get("tempo", []))
    line_s, duration_s = (float(table.get(name, 0)) for name in ("first_bar_s", "duration_s"))
    if not all(0 <= each < _MOST_BEATS for each in (abs(line_s), duration_s, *dict(changes))):
        raise ValueError("a beat or a time is out of range")
    metre, first_bar = Metre.parse(str(table.get("metre", "4/4"))), int(table.get("first_bar", 1))
    bpm = _bpm(table["bpm"])
    return SongGrid(bpm, metre, first_bar, line_s, tuple(sorted(changes)), duration_s)


def _bpm(value: Any) -> float:
    if not SLOWEST_BPM <= float(value) <= MAX_BPM:
        raise ValueError(f"a tempo is from {SLOWEST_BPM} to {MAX_BPM} BPM")
    return float(value)
