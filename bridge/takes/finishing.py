"""From a journal and its audio to a whole take. It may be killed at any moment, and begun again."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from ...engine.events import Event
from ...engine.midi.active_notes import ActiveNotes
from ...engine.parameter import ParameterError
from ...engine.timebase import MAX_INPUT_RATE_HZ, MIN_INPUT_RATE_HZ
from ..atomic import atomic_file
from ..errors import UserError, reason
from ..files.exports.export import Heading
from ..files.exports.midi_file import MidiExport
from ..presets.snapshot import Snapshot
from . import journal, wave_file
from .folder import AUDIO, CORRECTED, JOURNAL, LIVE, RESERVE, SETTINGS
from .front import cut_audio, find_front, settle_cut
from .grid_file import SongGrid
from .midi_state import MidiState
from .settings_file import UNSET, changed, write_settings


def finish(folder: Path) -> float:
    """Returns the take's length in seconds. One that holds no sound is cleared away."""
    try:
        return _Finishing(folder).run()
    except OSError as error:
        raise UserError(f"{reason(error).capitalize()}.") from error


class _Finishing:
    def __init__(self, folder: Path) -> None:
        self._folder, self._journal, self._audio = folder, folder / JOURNAL, folder / AUDIO
        noted_hz, self._started = journal.read_heading(self._journal)
        self._first = settle_cut(folder)  # The journal counts from before the cut.
        rate_hz, self._samples = wave_file.measure(self._audio) if self._audio.exists() else (0, 0)
        rates = (hz for hz in (rate_hz, noted_hz) if MIN_INPUT_RATE_HZ <= hz <= MAX_INPUT_RATE_HZ)
        self._rate_hz = next(rates, 0)
        self._grid: SongGrid | None = None

    def run(self) -> float:
        for leftover in (self._folder / RESERVE, *self._folder.glob(".pitchwire-*.part")):
            leftover.unlink(missing_ok=True)
        if self._samples < 2:
            self._audio.unlink(missing_ok=True)
            self._journal.unlink()
            return 0.0
        if not self._rate_hz:
            raise UserError(f"The header of {AUDIO} is damaged.")
        self._samples = wave_file.seal(self._audio, self._rate_hz, self._samples)
        self._begin_on_the_bar_line()
        self._make(LIVE, self._write_live)
        self._make(SETTINGS, self._write_settings)
        self._make(CORRECTED, self._write_corrected)
        self._journal.unlink()
        return self._samples / self._rate_hz

    def _begin_on_the_bar_line(self) -> None:
        first, grid = find_front(self._journal, self._rate_hz, self._recorded)
        if first and not self._first and not (self._folder / LIVE).exists():
            cut_audio(self._folder, self._rate_hz, self._samples, first)
            self._first = settle_cut(self._folder)
            self._samples = wave_file.seal(self._audio, self._rate_hz, self._samples - self._first)
        if grid:
            line_s = grid.first_bar_s - self._first / self._rate_hz
            self._grid = grid._replace(
                first_bar_s=round(line_s, 3), duration_s=self._samples / self._rate_hz
            )

    @property
    def _recorded(self) -> int:
        return self._first + self._samples

    def _make(self, name: str, write: Callable[[BinaryIO], None]) -> None:
        if not (self._folder / name).exists():
            with atomic_file(self._folder / name, overwrite=False) as file:
                write(file)

    def _write_live(self, file: BinaryIO) -> None:
        export, active = self._midi_export(file), ActiveNotes()
        export.add_events(event for event in self._events() if active.follow(event.message))
        export.add_events(Event(self._samples, message) for message in active.endings)
        export.finish(self._samples / self._rate_hz)

    def _write_settings(self, file: BinaryIO) -> None:
        facts = self._started, self._rate_hz, self._samples
        write_settings(file, *facts, self._changes(), self._gaps(), grid=self._grid)

    def _write_corrected(self, file: BinaryIO) -> None:
        from ...engine.transcriber import Transcriber  # The other files need not wait for numba.
        from ..files.audio.audio_file import AudioFile
        from .replay import replay

        export, changes = self._midi_export(file), self._changes()
        _, first = next(self._changes(), (0, UNSET))
        with AudioFile(self._audio) as audio:
            engine = Transcriber(self._rate_hz, first.settings)
            for passage in replay(engine, audio.blocks(), changes):
                export.add(passage)
        export.finish(self._samples / self._rate_hz)

    def _midi_export(self, file: BinaryIO) -> MidiExport:
        _, first = next(self._changes(), (0, UNSET))
        heading = Heading(self._rate_hz, self._folder.name, first.settings)
        if self._grid:
            heading = replace(heading, grid=self._grid.beat_grid())
        return MidiExport(file, heading)

    def _events(self) -> Iterator[Event]:
        state = MidiState()
        events = journal.read_events(self._journal, self._recorded)
        for is_kept, part in groupby(events, lambda event: event.sample >= self._first):
            if is_kept:
                yield from (Event(0, message) for message in state.catch_up())
                yield from (Event(sample - self._first, message) for sample, message in part)
                return
            state.follow(part)
        yield from (Event(0, message) for message in state.catch_up())

    def _changes(self) -> Iterator[tuple[int, Snapshot]]:
        """The first is for sample 0."""
        since, snapshot = 0, None
        for sample, values in journal.read_entries(self._journal, "change", self._recorded):
            if isinstance(values, dict):
                with suppress(ParameterError):
                    before, snapshot = snapshot, changed(snapshot or UNSET, values)
                    if before and sample > self._first:
                        yield since, before
                        since = sample - self._first
        if snapshot:
            yield since, snapshot

    def _gaps(self) -> Iterator[tuple[int, int]]:
        for sample, length in journal.read_entries(self._journal, "gap", self._recorded):
            if isinstance(length, int) and 0 <= length <= self._recorded:
                start = max(sample - self._first, 0)
                if (end := sample + length - self._first) > 0:
                    yield start, end - start
