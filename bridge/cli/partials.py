"""`pitchwire partials`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ...engine.analysis.partials.options import LISTENING_DB, MAX_PARTIALS, Options
from ..errors import UserError
from .options import (
    ChannelOption,
    ForceOption,
    OutDirOption,
    PresetOption,
    SetOption,
    TrackOption,
    chosen_preset,
    decimal,
)
from .progress import exiting_on_sigterm, progress_bar, tell_if_compiling
from .terminal import say, warn

_FileArgument = Annotated[
    Path, typer.Argument(metavar="FILE", readable=False, help="An audio file.")
]
_MaxPartialsOption = Annotated[
    int, typer.Option(metavar="N", min=1, max=1000, help="The most partials in a frame.")
]
_ListeningOption = Annotated[
    float,
    typer.Option(
        metavar="DB",
        parser=decimal,
        help="How loud a sine at full scale is heard, from 40 to 140 dB SPL. "
        "Raise it for a quiet recording.",
    ),
]
_AtOption = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        parser=decimal,
        help="The moment whose spectrum is drawn. By default, a loud, clear one.",
    ),
]


def partials(
    file: _FileArgument,
    preset: PresetOption = None,
    assignments: SetOption = None,
    at: _AtOption = None,
    max_partials: _MaxPartialsOption = MAX_PARTIALS,
    listening_db: _ListeningOption = LISTENING_DB,
    input_channel: ChannelOption = None,
    out_dir: OutDirOption = None,
    force: ForceOption = False,
    audio_track: TrackOption = None,
) -> None:
    """Take a sound apart into its audible partials.

    Writes them as CSV and as a picture, numbered as harmonics of the tracked pitch, with their
    resynthesis and the residual as audio.

    \b
    Examples:
      pitchwire partials oboe.wav
      pitchwire partials riff.wav --preset bass --at 2.4 --out-dir overtones
    """
    if not 40 <= listening_db <= 140:
        raise UserError(f"--listening-db takes 40 to 140 dB SPL, not {listening_db:g}.")
    if at is not None and not at >= 0:
        raise UserError(f"--at takes the seconds from the start of the sound, not {at:g}.")
    settings = chosen_preset(preset, assignments).settings
    options = Options(settings, max_partials, listening_db, at, input_channel, force, audio_track)

    from ...engine.analysis.partials.harmonics import remark
    from ..batch.partials import Outputs, separate

    folder = file.parent if out_dir is None else out_dir
    outputs = Outputs(
        folder / f"{file.stem}.partials.csv",
        folder / f"{file.stem}.resynthesis.wav",
        folder / f"{file.stem}.residual.wav",
        folder / f"{file.stem}.partials.png" if find_spec("matplotlib") else None,
    )
    tell_if_compiling()
    with progress_bar(1) as advance, exiting_on_sigterm():
        overview, frame_s, snr_db, warnings = separate(file, outputs, options, advance)
    if outputs.picture is None:
        warnings.append('The picture needs matplotlib. Add it with "pip install matplotlib".')
    for warning in warnings:
        warn(f"Warning: {warning}")
    say(f"{file} -> {', '.join(str(path) for path in outputs if path)}")
    say(
        f"{overview.partial_count / overview.frame_count:.1f} partials in a frame of "
        f"{1000 * frame_s:.0f} ms, with full scale heard at {listening_db:g} dB SPL. "
        f"The residual is {snr_db:.1f} dB below the sound."
    )
    if overview.full_frame_count:
        say(
            f"{overview.full_frame_count} of {overview.frame_count} frames stopped at "
            f"--max-partials {max_partials}, so the residual may hold audible partials."
        )
    frame, labels = overview.moment
    say(f"{overview.moment_name()}: {remark(frame.partials, labels)}")
