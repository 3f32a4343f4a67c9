"""All that the engine is told about how to play, at one moment."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...engine.settings import Settings

if TYPE_CHECKING:  # The host must not load numba.
    from ...engine.converter import Converter


@dataclass(frozen=True)
class Snapshot:
    settings: Settings
    bypass: bool
    preset: str = ""  # Its name.
    hold: bool = False

    def apply_to(self, converter: "Converter", last_preset: str) -> None:
        if self.preset != last_preset:
            converter.forget_player()
        if self.settings != converter.settings:
            converter.settings = self.settings
        converter.bypass, converter.hold = self.bypass, self.hold
