"""The beat grid of one conversion, and what its user is told about it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...engine.events import Note
from ...engine.parameter import ParameterError
from ...engine.rhythm.grid import BeatGrid
from ..errors import UserError
from ..files.exports.formats import MUSICXML
from ..takes.folder import is_take_audio
from ..takes.grid_file import read_grid
from .job import Job, Recipe


class ChosenGrid(NamedTuple):
    grid: BeatGrid
    found: str = ""
    warning: str = ""


def chosen_grid(
    job: Job, recipe: Recipe, notes: Sequence[Note], length_s: float, edited: BeatGrid | None = None
) -> ChosenGrid:
    """The grid of a take's edits stands in for the one that it was recorded with."""
    choice, stored, warning = recipe.grid, edited, ""
    try:
        choice.check_within(length_s)
        if not edited and is_take_audio(job.source):
            stored = read_grid(job.source.parent)
    except ParameterError as error:
        raise UserError(f'"{job.source}" is too short. {error}') from error
    except UserError:
        if recipe.take_edits is not None and choice.bpm is None and not choice.is_auto:
            raise
        warning = f'The settings of "{job.source}" cannot be read, so its own grid is not used.'
    if MUSICXML in job.outputs.values() and choice.bpm is None and not stored:
        choice = replace(choice, is_auto=True)  # A score on any other beats cannot be read.
    grid, is_clear = choice.grid_for(notes, stored)
    if not choice.is_auto or not notes:
        return ChosenGrid(grid, warning=warning)
    if is_clear:
        return ChosenGrid(grid, _described(grid))
    return ChosenGrid(
        grid,
        warning=f'"{job.source}" has no clear pulse. The best guess is {_described(grid)}. '
        "If you know better, give --bpm and --downbeat.",
    )


def _described(grid: BeatGrid) -> str:
    bar = grid.metre.bar_beats
    downbeat_s = max(grid.time_s(0 if grid.time_s(0) > -0.05 else bar), 0)
    dotted = f" ({grid.bpm / 1.5:.1f} dotted quarters)" if grid.metre.pulse_beats == 1.5 else ""
    words = f"{grid.bpm:.1f} BPM{dotted} in {grid.metre}, with a downbeat at {downbeat_s:.2f} s"
    bars = range(int((len(grid.beats_s) - 1) / bar))
    bpms = [round(60 * bar / (grid.time_s(bar * (n + 1)) - grid.time_s(bar * n))) for n in bars]
    return words + (
        f"; it drifts between {min(bpms)} and {max(bpms)}" if len(set(bpms)) > 1 else ""
    )
