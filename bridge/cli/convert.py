"""`pitchwire convert`."""

from pathlib import Path
from typing import Annotated

import typer

from ...engine.rhythm.grid import MAX_BPM, MIN_BPM
from ...engine.rhythm.grid_choice import GridChoice
from ...engine.rhythm.metre import Metre
from ...engine.rhythm.quantize import STRAIGHT, Quantize, beats_in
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

_AUTO = "auto"


def _number(text: str, allowed: str) -> float:
    try:
        return decimal(text)
    except typer.BadParameter as error:
        raise typer.BadParameter(f"{error.message} Give {allowed}.") from None


def _tempo(text: str) -> str:
    if text.strip().lower() == _AUTO:
        return _AUTO
    return str(_number(text, f'{MIN_BPM} to {MAX_BPM} BPM, or "{_AUTO}"'))


def _seconds(text: str) -> float:
    return _number(text, "the time at which any bar begins, in seconds, as in 1.65")


def _percent(text: str) -> float:
    return _number(text.removesuffix("%"), "a percentage, as in 60")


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
    str | None,
    typer.Option(
        "--bpm",
        metavar="BPM",
        parser=_tempo,
        help='The tempo, or "auto" to find it. By default, a take\'s own, or 120.',
    ),
]
_MetreOption = Annotated[
    str | None, typer.Option("--metre", "--meter", metavar="N/N", help="As in 3/4 or 6/8.")
]
_DownbeatOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", parser=_seconds, help="When a bar begins.")
]
_QuantizeOption = Annotated[
    str | None,
    typer.Option(metavar="GRID", help="Snap notes to a grid, as in 1/16 or 1/8t."),
]
_StrengthOption = Annotated[
    float | None,
    typer.Option(metavar="PERCENT", parser=_percent, help="How far --quantize moves notes."),
]
_SwingOption = Annotated[
    float | None,
    typer.Option(metavar="PERCENT", parser=_percent, help="50 is straight, 67 a triplet feel."),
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
    bpm: _BpmOption = None,
    metre: _MetreOption = None,
    downbeat: _DownbeatOption = None,
    quantize: _QuantizeOption = None,
    strength: _StrengthOption = None,
    swing: _SwingOption = None,
    track_name: _TrackNameOption = None,
    force: ForceOption = False,
    audio_track: TrackOption = None,
) -> None:
    """Turn recordings or takes into MIDI files, scores, tables or pictures.

    \b
    Examples:
      pitchwire convert solo.wav --preset voice
      pitchwire convert riff.m4a --bpm 96 --quantize 1/16 -o riff.mid
      pitchwire convert lessons --out-dir notes --format midi --format png
    """
    chosen = chosen_preset(preset, assignments)
    recipe = Recipe(
        chosen.settings,
        timing,
        _grid_choice(bpm, metre, downbeat),
        title=track_name,
        channel=input_channel,
        overwrite=force,
        take_edits=take_edits(preset, assignments),
        track=audio_track,
        quantize=_quantizing(quantize, strength, swing),
        preset=chosen.name,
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


def _grid_choice(bpm: str | None, metre: str | None, downbeat_s: float | None) -> GridChoice:
    is_auto = bpm == _AUTO
    tempo = None if bpm is None or is_auto else float(bpm)
    return GridChoice(tempo, None if metre is None else Metre.parse(metre), downbeat_s, is_auto)


def _quantizing(step: str | None, strength: float | None, swing: float | None) -> Quantize | None:
    if step is not None:
        how_far = 100.0 if strength is None else strength
        return Quantize(beats_in(step), how_far, STRAIGHT if swing is None else swing)
    if strength is not None or swing is not None:
        raise UserError("--strength and --swing need a grid: add one, as in --quantize 1/8.")
    return None
