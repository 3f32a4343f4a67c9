"""`pitchwire pitch`."""

from ..batch.job import Recipe
from ..batch.plan import plan
from ..files.exports.formats import PITCH_CSV
from .batch import run_batch
from .options import (
    ChannelOption,
    FilesArgument,
    ForceOption,
    OutDirOption,
    PresetOption,
    SetOption,
    TrackOption,
    chosen_preset,
    take_edits,
)


def pitch(
    files: FilesArgument,
    preset: PresetOption = None,
    assignments: SetOption = None,
    input_channel: ChannelOption = None,
    out_dir: OutDirOption = None,
    force: ForceOption = False,
    audio_track: TrackOption = None,
) -> None:
    """Write the pitch curve of recordings as CSV.

    The columns are time_s, hz, confidence, voiced and level_db.

    \b
    Example:
      pitchwire pitch solo.wav --preset voice --out-dir curves
    """
    settings = chosen_preset(preset, assignments).settings
    jobs, problems = plan(files, [PITCH_CSV], out_dir)
    edits = take_edits(preset)
    recipe = Recipe(
        settings, channel=input_channel, overwrite=force, take_edits=edits, track=audio_track
    )
    run_batch(jobs, recipe, problems)
