"""`pitchwire presets`, with `list`, `show` and `save`."""

from typing import Annotated

import typer

from ...engine.music import note_name
from ..presets import DEFAULT_PRESET, Preset, PresetLibrary
from ..presets.preset_file import preset_text
from .options import ForceOption, PresetOption, SetOption, chosen_preset
from .terminal import say, warn

presets = typer.Typer(rich_markup_mode=None)


@presets.callback(invoke_without_command=True)
def _presets(context: typer.Context) -> None:
    """List, show and save presets.

    \b
    Examples:
      pitchwire presets
      pitchwire presets show guitar
      pitchwire presets save "drop d" --preset guitar --set lowest_note=D2
    """
    if context.invoked_subcommand is None:
        _list()


@presets.command("list")
def _list() -> None:
    """List every preset with its index and range.

    \b
    Example:
      pitchwire presets list
    """
    library = PresetLibrary()
    working, problems = library.catalogue()
    width = max((len(preset.name) for preset in working), default=0)
    for preset in working:
        low, high = note_name(preset.settings.lowest_note), note_name(preset.settings.highest_note)
        row = f"{preset.index:>3}  {preset.name:<{width}}  {low:>3} to {high:<3}"
        say(f"{row}  {preset.description}".rstrip())
        _warn_of_encoding(preset)
    say("", f"Your own presets go in {library.user_folder}")
    for problem in problems:
        warn(f"Warning: {problem}")


@presets.command("show")
def _show(
    preset: Annotated[
        str, typer.Argument(metavar="PRESET", help="A name, an index or a path.")
    ] = DEFAULT_PRESET,
    assignments: SetOption = None,
) -> None:
    """Print every parameter of a preset, as a preset file.

    \b
    Example:
      pitchwire presets show voice
    """
    chosen = chosen_preset(preset, assignments)
    say(*preset_text(chosen.settings, chosen.description).rstrip().split("\n"))
    _warn_of_encoding(chosen)


@presets.command("save")
def _save(
    name: Annotated[str, typer.Argument(metavar="NAME", help="What to call it.")],
    preset: PresetOption = None,
    assignments: SetOption = None,
    description: Annotated[
        str | None, typer.Option(metavar="TEXT", help="A line for the list of presets.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Save a preset of your own.

    It starts from --preset, or else from your preset of that name, or else from the default.

    \b
    Example:
      pitchwire presets save baroque --preset violin --set a4_hz=415
    """
    library = PresetLibrary()
    is_an_edit = preset is None and library.holds(name)
    base = chosen_preset(name if is_an_edit else preset, assignments)
    if description is None:
        description = base.description if is_an_edit else f"Made from {base.name}."
    saved = library.save(name, base.settings, description=description, overwrite=force)
    say(f'Saved "{saved.name}" as preset {saved.index}, in {saved.path}')


def _warn_of_encoding(preset: Preset) -> None:
    if "\N{REPLACEMENT CHARACTER}" in preset.description:
        warn(f"Warning: {preset.path}: Its description has unreadable letters. Save it as UTF-8.")
