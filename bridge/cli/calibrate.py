"""`pitchwire calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..control.calibration.report import (
    IN_THE_TERMINAL,
    PLAYING_S,
    description_of,
    report_on,
    suggested_name,
)
from ..errors import UserError
from ..presets import Preset, PresetLibrary
from ..presets.names import check_new_name, name_key
from .options import (
    ChannelOption,
    ForceOption,
    InputOption,
    PresetOption,
    SetOption,
    TrackOption,
    chosen_preset,
    only_one_input,
)
from .progress import tell_if_compiling
from .terminal import INTERRUPTED, say, warn

if TYPE_CHECKING:
    from ..control.calibration.recording import Sound


def calibrate(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE", readable=False, help="A recording to use, in place of an input."
        ),
    ] = None,
    name: Annotated[
        str | None,
        typer.Option(
            "--name", metavar="NAME", help='What to save it as. By default, such as "my guitar".'
        ),
    ] = None,
    preset: PresetOption = None,
    assignments: SetOption = None,
    input_name: InputOption = None,
    input_channel: ChannelOption = None,
    seconds: Annotated[
        int, typer.Option(metavar="N", min=2, max=300, help="For how long you will play.")
    ] = PLAYING_S,
    force: ForceOption = False,
    audio_track: TrackOption = None,
) -> None:
    """Listen to your room and your playing, and save a preset.

    It starts from --preset, and sets the gate, the range, the velocity range and the tuning.

    \b
    Examples:
      pitchwire calibrate --preset guitar
      pitchwire calibrate scales.wav --preset violin --set a4_hz=415 --name baroque
    """
    only_one_input(file, input_name)
    library, base = PresetLibrary(), chosen_preset(preset, assignments)
    if name is None:
        name = suggested_name(base)
    _check_name(library, name.strip(), force)
    sound = _listen(file, input_name, input_channel, audio_track, seconds, base)

    tell_if_compiling()
    found = report_on(sound, base.settings, IN_THE_TERMINAL)
    saved = library.save(name, found.settings, description=description_of(base), overwrite=force)
    for heading, text in found.rows:
        say(f"{heading:<10}{text}")
    for warning in found.warnings:
        _warn(warning)
    say(f'Saved "{saved.name}" as preset {saved.index}, in {saved.path}')
    say(f'Play with it: pitchwire run --preset "{saved.name}"')


def _check_name(library: PresetLibrary, name: str, force: bool) -> None:
    """Before listening, so that nobody plays in vain."""
    check_new_name(name)
    if not library.holds(name):
        return
    if any(
        each.is_built_in and name_key(each.name) == name_key(name)
        for each in library.catalogue()[0]
    ):
        raise UserError(f'"{name}" is a built-in preset, and stays as it is. Give another --name.')
    if not force:
        raise UserError(
            f'The preset "{name}" already exists. Give another --name, or --force to replace it.'
        )


def _listen(
    file: Path | None,
    input_name: str | None,
    channel: int | None,
    track: int | None,
    seconds: int,
    base: Preset,
) -> "Sound":
    from ..control.calibration.recording import from_file, from_player
    from ..live.audio_in.sources import RecordingSource, named_source
    from ..live.session import Session
    from .status_line import status_line

    source = named_source(input_name, channel, None)
    if path := source.path if isinstance(source, RecordingSource) else file:
        return from_file(path, channel, _warn, track)
    session = Session(base, PresetLibrary())
    sound = from_player(session, source, seconds, [status_line(session)])
    if sound is None:
        warn("Stopped. Nothing was saved.")
        raise typer.Exit(INTERRUPTED)
    say("That is enough.")
    return sound


def _warn(text: str) -> None:
    warn(f"Warning: {text}")
