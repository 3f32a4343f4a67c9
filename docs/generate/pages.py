"""Each page that is made from the code, in whole or in part, and what it should say now."""

from collections.abc import Callable
from pathlib import Path

from . import commands, osc, presets
from .tables import with_tables

_DOCS = Path(__file__).parents[1]
_OSC, _PRESETS = _DOCS / "osc.md", _DOCS / "presets.md"

PAGES: dict[Path, Callable[[], str]] = {
    _DOCS / "commands.md": commands.page,
    _OSC: lambda: with_tables(_OSC.read_text("utf-8"), osc.tables()),
    _PRESETS: lambda: with_tables(_PRESETS.read_text("utf-8"), presets.tables()),
}
