"""`pitchwire convert`."""

from pathlib import Path
from typing import Annotated

import typer

from ...engine.rhythm.grid import DEFAULT_BPM, BeatGrid
from ...engine.rhythm.quantize import Quantize, beats_in
from ..batch.job import Recipe, Timing
from ..batch.plan import plan, plan_one
from ..errors import UserError
from ..files.exports.formats import FORMAT_NAMES, MIDI, format_named, format_of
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
    decimal,
    take_edits,
)

_TimingOption = Annotated[
    Timing,
    typer.Option(
        case_sensitive=False,
        help="Put notes where they were played, or where live play would have sent them.",
    ),
]
_OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="The file to write. Its extension picks the format."
    ),
]
_FormatOption = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        help=f"One of {', '.join(FORMAT_NAMES)}; may be repeated. By default, midi.",
    ),
]
_BpmOption = Annotated[
    float,
    typer.Option(
        "--bpm",
        metavar="BPM",
        parser=decimal,
        help="The tempo of the project that the MIDI is for.",
    ),
]
_QuantizeOption = Annotated[
    str | None,
    typer.Option(metavar="GRID", help="Snap the MIDI file's notes to a grid, as in 1/16 or 1/8t."),
]
_TrackNameOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The track's name. By default, the recording's."),
]


def convert(
    files: FilesArgument,
    preset: PresetOption = None,
    assignments: SetOption = None,
    timing: _TimingOption = Timing.CORRECTED,
    input_channel: ChannelOption = None,
    output: _OutputOption = None,
    out_dir: OutDirOption = None,
    format_names: _FormatOption = None,
    bpm: _BpmOption = DEFAULT_BPM,
    quantize: _QuantizeOption = None,
    track_name: _TrackNameOption = None,
    force: ForceOption = False,
    audio_track: TrackOption = None,
) -> None:
    """Turn recordings or takes into MIDI files, tables or pictures.

    \b
    Examples:
      pitchwire convert solo.wav --preset voice
      pitchwire convert riff.m4a --bpm 96 --quantize 1/16 -o riff.mid
      pitchwire convert lessons --out-dir notes --format midi --format png
    """
    settings = chosen_preset(preset, assignments).settings
    grid, how = BeatGrid.steady(bpm), None if quantize is None else Quantize(beats_in(quantize))
    edits = take_edits(preset, assignments)
    recipe = Recipe(
        settings, timing, grid, track_name, input_channel, force, edits, audio_track, how
    )
    formats = [format_named(name) for names in format_names or [] for name in names.split(",")]
    formats = formats or [MIDI if output is None else format_of(output)]
    for each in formats:
        each.check_installed()
    if output is None:
        jobs, problems = plan(files, formats, out_dir)
        run_batch(jobs, recipe, problems)
    elif out_dir is not None:
        raise UserError("Give either -o or --out-dir, not both.")
    elif len(set(formats)) > 1:
        raise UserError("-o names one file. For several formats, use --out-dir.")
    else:
        run_batch([plan_one(files, output, formats[0])], recipe)
