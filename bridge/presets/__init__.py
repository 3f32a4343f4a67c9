"""Presets: reading, finding, numbering and saving them."""

from .library import DEFAULT_PRESET, Preset, PresetLibrary

__all__ = ["DEFAULT_PRESET", "Preset", "PresetLibrary"]
