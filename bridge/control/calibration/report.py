"""What a calibration found, and how the terminal and the panel say it. It loads no engine."""

from dataclasses import dataclass
from typing import NamedTuple

from ....engine.music import note_name
from ....engine.settings import Settings
from ...presets import Preset

PLAYING_S = 20  # For how long a player is asked to play.


class Wording(NamedTuple):
    """How a player does each of these, where they are calibrating."""

    set_a4: str
    set_key: str
    choose_input: str


IN_THE_TERMINAL = Wording(
    "--set a4_hz={hz:.0f}", "--set key={key} --set scale={scale}", "--input and --input-channel"
)
IN_THE_PANEL = Wording("A4 at {hz:.0f} Hz", "set Key and Scale", "Audio in")


@dataclass(frozen=True)
class Calibration:
    settings: Settings
    notes: list[int]
    room_db: float | None
    key: tuple[str, str] | None
    warnings: list[str]

    def rows(self, wording: Wording) -> list[tuple[str, str]]:
        """A heading and its text. A row with no heading goes on from the last."""
        settings, baroque = self.settings, wording.set_a4.format(hz=415)
        played = f"{note_name(min(self.notes))} to {note_name(max(self.notes))}"
        room = "" if self.room_db is None else f" (the room is at {self.room_db:.0f} dB)"
        key = "none stands out"
        if self.key:
            setting = wording.set_key.format(key=self.key[0], scale=self.key[1])
            key = f"perhaps {' '.join(self.key)}. To keep to it: {setting}"
        return [
            ("Heard", f"{len(self.notes)} notes, from {played}"),
            ("Range", f"{note_name(settings.lowest_note)} to {note_name(settings.highest_note)}"),
            ("Gate", f"{settings.gate_db:g} dB{room}"),
            ("Velocity", f"softest at {settings.soft_db:g} dB, loudest at {settings.loud_db:g} dB"),
            ("Tuning", f"A4 = {settings.a4_hz:g} Hz"),
            ("", f"If the names are a semitone off, give your pitch, such as {baroque}."),
            ("Key", key),
        ]


def suggested_name(base: Preset) -> str:
    return f"my {base.name}" if base.is_built_in else base.name


def description_of(base: Preset) -> str:
    return f"Calibrated from {base.name}."
