"""The flags that several commands share, so that they are spelt and read alike."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from ...engine.parameter import ParameterError, with_decimal_point
from ..errors import UserError
from ..presets import DEFAULT_PRESET, Preset, PresetLibrary

LAST_PORT = 65_535


def _named_path(text: str) -> Path:
    """An unset shell variable gives an empty name, which would pass for the current folder."""
    if not text:
        raise typer.BadParameter("The name is empty.")
    return Path(text)


def decimal(text: str | float) -> float:
    """The parser of every flag that takes a fraction, so that each takes a decimal comma."""
    try:
        return float(with_decimal_point(str(text), "It"))
    except ParameterError as error:
        raise typer.BadParameter(str(error)) from None
    except ValueError:
        raise typer.BadParameter(f'"{text:.40}" is not a number.') from None


PresetOption = Annotated[
    str | None,
    typer.Option(
        "--preset",
        "-p",
        metavar="PRESET",
        help='A name or an index from "pitchwire presets", or the path of a preset file.',
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Change a parameter of the preset; may be repeated. "pitchwire presets show" '
        "lists the parameters.",
    ),
]
TakesOption = Annotated[
    Path | None,
    typer.Option(
        "--takes",
        metavar="DIR",
        help='Where takes are saved. By default, "pitchwire" in your music folder.',
    ),
]
FilesArgument = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE",
        parser=_named_path,  # An unreadable file is reported in its turn, and stops no other.
        help="Audio files or videos, or folders to search for them.",
    ),
]
InputOption = Annotated[
    str | None,
    typer.Option(
        "--input",
        metavar="DEVICE",
        help='Part of a name from "pitchwire devices". By default, the system\'s input.',
    ),
]
ChannelOption = Annotated[
    int | None,
    typer.Option(
        "--input-channel",
        metavar="N",
        min=1,
        help="Use only this channel. By default, a mix of a file's, or a device's first.",
    ),
]
TrackOption = Annotated[
    int | None,
    typer.Option(
        "--audio-track",
        metavar="N",
        min=1,
        help="Use this audio track of a video. By default, the first that has sound.",
    ),
]
PanelPortOption = Annotated[
    int,
    typer.Option(
        "--panel-port",
        metavar="PORT",
        min=0,
        max=LAST_PORT,
        help="Where the panel is served. If it is in use, the next that is free.",
    ),
]
OutDirOption = Annotated[
    Path | None,
    typer.Option("--out-dir", metavar="DIR", help="Where to write. By default, beside each input."),
]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace what already exists.")]


def only_one_input(file: Path | None, input_name: str | None) -> None:
    if file and input_name is not None:
        raise UserError("Give a file or --input, not both.")


def chosen_preset(preset: str | None, assignments: list[str] | None = None) -> Preset:
    """The preset that `--preset` names, with the changes of `--set` made to its settings."""
    chosen = PresetLibrary().load(DEFAULT_PRESET if preset is None else preset)
    return dataclasses.replace(chosen, settings=chosen.settings.changed(changes_in(assignments)))


def take_edits(preset: str | None, assignments: list[str] | None = None) -> dict[str, str] | None:
    """A take is converted with its own settings and these changes, unless a preset is named."""
    return changes_in(assignments) if preset is None else None


def changes_in(assignments: list[str] | None) -> dict[str, str]:
    """The values of `--set` by name, for `Settings.changed`. Of two for one name, the last wins."""
    changes = {}
    for assignment in assignments or []:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise UserError(f'--set takes KEY=VALUE, as in transpose=-12, not "{assignment:.40}".')
        changes[name] = value
    return changes
