"""One file through the engine and into its exports, a block at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...engine.converter import Converter
from ...engine.events import Note
from ...engine.parameter import ParameterError
from ..errors import UserError
from ..files.audio.audio_file import AudioFile
from ..files.audio.decoders import Samples, swing
from ..files.exports.export import Heading, Passage
from ..files.exports.formats import PITCH_CSV
from ..files.exports.titles import as_title
from ..files.exports.writer import open_exports
from ..presets.snapshot import Snapshot
from ..takes.folder import SETTINGS, is_take_audio
from ..takes.replay import replay
from ..takes.settings_file import read_changes
from .edited import convert_edited, edits_to_use, needs_engine, title_for
from .grids import chosen_grid
from .job import Job, Outcome, Recipe, Timing
from .two_cores import TwoCoreTranscriber

_SILENT_DB = -84.0  # Takes in the dither of 16 bits, which swings by a step or so either way.
_SHORTEST_NOTE_S = 0.05  # A file that is shorter cannot be expected to give a note.
_GATE_MARGIN_DB = 20.0  # Peaks stand well above the level that the gate measures.


def convert_file(job: Job, recipe: Recipe, on_progress: Callable[[float], None]) -> Outcome:
    """`on_progress` is told how much of the file is done, from 0 to 1."""
    try:
        take, warning = edits_to_use(job, recipe)
        if take and not needs_engine(job):
            return convert_edited(take, job, recipe)
        with AudioFile(job.source, recipe.track) as audio:
            conversion = _Conversion(audio, recipe, on_progress)
            if take:
                return convert_edited(take, job, recipe, conversion.passages())
            outcome = conversion.write(job)
        return replace(outcome, warnings=(*outcome.warnings, warning)) if warning else outcome
    except UserError as error:
        return Outcome(error=str(error))
    except ParameterError as error:
        return Outcome(error=f'--set does not fit the settings of "{job.source}". {error}')


class _Conversion:
    def __init__(
        self, audio: AudioFile, recipe: Recipe, on_progress: Callable[[float], None]
    ) -> None:
        self._audio, self._recipe, self._on_progress = audio, recipe, on_progress
        self._peak = 0.0
        self._changes = _changes(audio, recipe)
        self._settings = self._changes[0][1].settings

    def write(self, job: Job) -> Outcome:
        audio, recipe = self._audio, self._recipe
        preset = as_title(self._changes[0][1].preset)
        heading = Heading(
            audio.rate_hz,
            title_for(job, recipe),
            self._settings,
            quantize=recipe.quantize,
            preset=preset,
        )
        wants_notes = set(job.outputs.values()) != {PITCH_CSV}
        notes: list[Note] = []
        with open_exports(job.outputs, heading, overwrite=recipe.overwrite) as exports:
            for passage in self.passages():
                notes += passage.notes
                for export in exports:
                    export.add(passage)
            warnings = [audio.warning]
            if self._peak_db < _SILENT_DB and not notes:
                silent = f'"{audio.path}" is silent. Check the input that it was recorded from.'
                if audio.track_count > 1 and recipe.track:
                    silent = f'Track {audio.track} of "{audio.path}" is silent. Try another.'
                if wants_notes:
                    raise UserError(silent)
                warnings.append(silent)
            elif wants_notes and not notes:
                warnings.append(f'No notes were found in "{audio.path}". {self._why_no_notes()}')
            duration_s = audio.samples_read / audio.rate_hz
            grid, found, doubt = chosen_grid(job, recipe, notes, duration_s)
            for export in exports:
                export.use_grid(grid)
                export.finish(duration_s)
        return Outcome(len(notes), tuple(filter(None, [*warnings, doubt])), found=found)

    def passages(self) -> Iterator[Passage]:
        audio, recipe = self._audio, self._recipe
        kind = Converter if recipe.timing is Timing.LIVE else TwoCoreTranscriber
        return replay(kind(audio.rate_hz, self._settings), self._blocks(), self._changes)

    def _blocks(self) -> Iterator[Samples]:
        audio = self._audio
        for block in audio.blocks(channel=self._recipe.channel):
            self._peak = max(self._peak, swing(block))
            yield block
            if audio.length:
                self._on_progress(min(audio.samples_read / audio.length, 1))

    @property
    def _peak_db(self) -> float:
        return 20 * math.log10(self._peak) if self._peak else -math.inf

    def _why_no_notes(self) -> str:
        settings = self._settings
        duration_s = self._audio.samples_read / self._audio.rate_hz
        if duration_s < _SHORTEST_NOTE_S:
            return "It is too short to hold one."
        if self._peak_db + settings.gain_db < settings.gate_db + _GATE_MARGIN_DB:
            return (
                f"It is very quiet ({self._peak_db:.0f} dBFS at most): "
                "raise the gain, as with --set gain_db=30."
            )
        return "Is it one instrument or voice, within the range of the preset?"


def _changes(audio: AudioFile, recipe: Recipe) -> list[tuple[int, Snapshot]]:
    if recipe.take_edits is None or not is_take_audio(audio.path):
        return [(0, Snapshot(recipe.settings, bypass=False, preset=recipe.preset))]
    return [
        (sample, replace(snapshot, settings=snapshot.settings.changed(recipe.take_edits)))
        for sample, snapshot in read_changes(audio.path.with_name(SETTINGS), audio.rate_hz)
    ]
