"""Samples in, MIDI events out. No I/O, no clock and no threads.

The names in `__all__` are public. The modules behind them are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .converter import Converter
    from .events import Event, Note
    from .settings import Settings
    from .transcriber import Transcriber

__all__ = ["Converter", "Event", "Note", "Settings", "Transcriber"]


def __getattr__(name: str) -> Any:
    """Import on first use: numba takes half a second, and `--help` needs only the settings."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "events" if name in ("Event", "Note") else name.lower()
    return getattr(importlib.import_module(f".{module}", __name__), name)
