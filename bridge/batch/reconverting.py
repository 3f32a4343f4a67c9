"""A take's audio through another preset, into a MIDI file beside the recorded ones."""

from pathlib import Path

from ..errors import UserError
from ..files.exports.formats import MIDI
from ..quick_start import load_engine
from ..takes.editing.edits import Conversion
from ..takes.folder import AUDIO
from ..tasks import Progress
from .job import Job, Recipe


def convert_again(folder: Path, conversion: Conversion, on_progress: Progress) -> None:
    """One that is there already stays, since edits may name its notes. Raises UserError."""
    if (output := folder / conversion.file).exists():
        return
    load_engine()
    from .conversion import convert_file

    recipe = Recipe(conversion.settings.changed({"sustain": False}), preset=conversion.preset)
    outcome = convert_file(Job(folder / AUDIO, {output: MIDI}, 0), recipe, on_progress)
    if outcome.error:
        raise UserError(outcome.error)
