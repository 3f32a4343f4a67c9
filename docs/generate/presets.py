"""The tables of presets.md."""

import tempfile
from pathlib import Path

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.music import note_name
from pitchwire.engine.settings import PARAMETERS

from .tables import Table


def tables() -> list[Table]:
    return [_presets(), _parameters()]


def _presets() -> Table:
    yield "Index", "Preset", "Range", "For"
    with tempfile.TemporaryDirectory() as no_user_presets:
        for each in PresetLibrary(Path(no_user_presets)).catalogue().presets:
            notes = map(note_name, (each.settings.lowest_note, each.settings.highest_note))
            yield each.index, f"`{each.name}`", " to ".join(notes), each.description


def _parameters() -> Table:
    yield "Group", "Parameter", "Default", "Allowed", "Meaning"
    for each in PARAMETERS.values():
        allowed = each.allowed.replace("a whole number from", "whole,")
        yield each.group, f"`{each.name}`", each.show(each.default), allowed, each.help
