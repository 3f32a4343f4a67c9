"""The tables of docs/presets.md. `python -m tests.support.preset_docs` brings them up to date."""

import re
import tempfile
from pathlib import Path

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.music import note_name
from pitchwire.engine.settings import PARAMETERS

PAGE = Path(__file__).parents[2] / "docs" / "presets.md"


def current_page():
    text = PAGE.read_text("utf-8")
    for header, *rows in (_presets(), _parameters()):
        lines = [_line(header), "|---" * len(header) + "|\n", *map(_line, rows)]
        old = re.search(rf"^{re.escape(lines[0])}(\|.*\n)*", text, re.MULTILINE)
        text = text.replace(old[0], "".join(lines))
    return text


def _line(cells):
    return f"| {' | '.join(map(str, cells))} |\n"


def _presets():
    yield "Index", "Preset", "Range", "For"
    with tempfile.TemporaryDirectory() as no_user_presets:
        for each in PresetLibrary(Path(no_user_presets)).catalogue()[0]:
            notes = map(note_name, (each.settings.lowest_note, each.settings.highest_note))
            yield each.index, f"`{each.name}`", " to ".join(notes), each.description


def _parameters():
    yield "Group", "Parameter", "Default", "Allowed", "Meaning"
    for each in PARAMETERS.values():
        yield each.group, f"`{each.name}`", each.show(each.default), each.allowed, each.help


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
