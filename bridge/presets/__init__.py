"""Presets: reading, finding, numbering and saving them, and lists of them."""

from .library import DEFAULT_PRESET, Catalogue, PresetLibrary
from .shelf import Preset

__all__ = ["DEFAULT_PRESET", "Catalogue", "Preset", "PresetLibrary"]
