"""Choosing and saving presets."""

import itertools
import re
from pathlib import Path

from ...presets import Preset, PresetLibrary
from .part import SessionPart

_NAME_STEM_LENGTH = 50  # Leaves room in a name for "my" and a number.


class PresetControl(SessionPart):
    _library: PresetLibrary

    @property
    def preset_folder(self) -> Path:
        """Where the user's own presets are. It need not exist."""
        return self._library.user_folder

    def list_presets(self) -> tuple[list[Preset], list[str]]:
        """Those that work, in order of index, and what is wrong with each of the others."""
        return self._library.catalogue()

    def choose_preset(self, name_or_index: str | int, origin: object = None) -> None:
        preset = self._library.find(name_or_index)
        self._change(origin, preset=preset, settings=preset.settings)

    def step_preset(self, step: int, origin: object = None) -> None:
        """To the next that works (1) or the previous (-1), saying why if one is passed over."""
        preset = self._library.neighbour(self.state.preset, step)
        here = self.state.preset.index
        self._change(origin, preset=preset, settings=preset.settings)
        if here is not None and preset.index != here + step:
            for problem in self.list_presets()[1]:
                self.say(f"Passing over a broken preset. {problem}")

    def save_preset(
        self, name: str | None = None, origin: object = None, *, overwrite: bool = False
    ) -> Preset:
        """With no name it takes a free one, such as "my voice 2", and so replaces nothing."""
        current = self.state.preset
        settings = current.settings.changed(self.state.edits)
        preset = self._library.save(name or self._free_name(), settings, overwrite=overwrite)
        self._change(origin, preset=preset)
        self.say(f'Saved the preset "{preset.name}", with the index {preset.index}.')
        return preset

    def _free_name(self) -> str:
        stem = "my " + re.sub(r"^my | \d+$", "", self.state.preset.name)[:_NAME_STEM_LENGTH]
        names = itertools.chain([stem], (f"{stem} {count}" for count in itertools.count(2)))
        return next(name for name in names if not self._library.holds(name))
