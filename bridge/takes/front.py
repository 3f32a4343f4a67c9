"""Where a take begins. Only its whole clock tells the bar line to the millisecond.

So it is recorded with some sound before the button, and cut or padded when it is finished.
"""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...engine.midi.messages import is_note_on
from . import journal, wave_file
from .chunk import WIDTH
from .folder import AUDIO, JOURNAL
from .grid_file import SongGrid
from .song_grid.joining import grid_of
from .song_grid.placing import passes_in

_CUT_AUDIO = ".cut.wav"
_ON_THE_LINE_S = 0.02  # A DAW's Start may come this much before its bar line.
_STARTING_S = 0.5  # And its machine control this much.
_ATTACK_S = 0.5  # A note may begin this long before it is sent.
_FAR_S = 600  # Longer than any bar, or than a capture. A bar line further out is damage.


class Front(NamedTuple):
    first_sample: int  # Of those that were recorded. Below 0, silence comes before them.
    grid: SongGrid | None


def find_front(path: Path, rate_hz: int, samples: int) -> Front:
    """From the journal, in the samples that were recorded."""
    start_s = journal.read_start_s(path)
    passes = passes_in(journal.read_entries(path, "clock", samples), rate_hz)
    passes = [
        each
        for each in passes
        if start_s < each.times_s[-1] < samples / rate_hz + _FAR_S and each.times_s[0] > -_FAR_S
    ]
    grid = None
    if passes:
        start_s = _after_waiting(path, rate_hz, samples, start_s, float(passes[0].times_s[0]))
        grid = grid_of(passes, start_s + _ON_THE_LINE_S)
        start_s = grid.first_bar_s
    first = round(start_s * rate_hz)
    return Front(first if -_FAR_S * rate_hz < first < samples - 2 else 0, grid)


def _after_waiting(path: Path, rate_hz: int, samples: int, start_s: float, clock_s: float) -> float:
    """The wait for the DAW to start is left out, as far as it is known that nothing was played."""
    events = journal.read_events(path, samples)
    notes_s = (sample / rate_hz for sample, message in events if is_note_on(message))
    note_s = next((time_s for time_s in notes_s if time_s >= start_s), None)
    changes = journal.read_entries(path, "change", round(clock_s * rate_hz))
    was_bypassed = any(isinstance(values, dict) and values.get("bypass") for _, values in changes)
    if note_s is not None and note_s < clock_s - _ON_THE_LINE_S:
        return start_s if was_bypassed else max(start_s, note_s - _ATTACK_S)
    is_sure = note_s is not None and not was_bypassed
    return max(start_s, clock_s) if is_sure or clock_s - start_s < _STARTING_S else start_s


def cut_audio(folder: Path, rate_hz: int, samples: int, first: int) -> None:
    """With no room for the copy, the audio stays as it is. `settle_cut` must follow."""
    with suppress(OSError), (folder / AUDIO).open("rb") as old:
        with (folder / _CUT_AUDIO).open("wb") as new:
            new.write(wave_file.header(rate_hz, samples - first))
            new.seek(WIDTH * max(-first, 0), os.SEEK_CUR)
            old.seek(wave_file.HEADER_BYTES + WIDTH * max(first, 0))
            shutil.copyfileobj(old, new)
            new.flush()
            os.fsync(new.fileno())
        journal.note_cut(folder / JOURNAL, first)


def settle_cut(folder: Path) -> int:
    """The first sample that the audio now has. A cut counts once the journal has it."""
    first, copy = journal.read_cut(folder / JOURNAL), folder / _CUT_AUDIO
    if first and copy.exists():
        copy.replace(folder / AUDIO)
    copy.unlink(missing_ok=True)
    return first
