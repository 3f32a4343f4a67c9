"""What a calibration found, as the terminal and the panel say it. It loads the engine late."""

from typing import TYPE_CHECKING, NamedTuple

from ....engine.analysis.wording import Wording
from ....engine.music import note_name
from ....engine.settings import Settings
from ...errors import UserError
from ...presets import Preset

if TYPE_CHECKING:
    from .recording import Sound

PLAYING_S = 20  # For how long a player is asked to play.

IN_THE_TERMINAL = Wording(
    "--set a4_hz={hz:.0f}", "--set key={key} --set scale={scale}", "--input and --input-channel"
)
IN_THE_PANEL = Wording("A4 at {hz:.0f} Hz", "set Key and Scale", "Audio in")


class CalibrationReport(NamedTuple):
    settings: Settings
    rows: list[
        tuple[str, str]
    ]  # A heading and its text. With no heading, it goes on from the last.
    warnings: list[str]


def report_on(sound: "Sound", base: Settings, wording: Wording) -> CalibrationReport:
    """Raises UserError if too little was played."""
    from ....engine.analysis.calibration import calibrated
    from ....engine.analysis.played_notes import TooFewNotesError

    try:
        found = calibrated(*sound, base, wording)
    except TooFewNotesError as error:
        raise UserError(str(error)) from error
    settings, baroque = found.settings, wording.set_a4.format(hz=415)
    played = f"{note_name(min(found.notes))} to {note_name(max(found.notes))}"
    room = "" if found.room_db is None else f" (the room is at {found.room_db:.0f} dB)"
    key = "none stands out"
    if found.key:
        setting = wording.set_key.format(key=found.key[0], scale=found.key[1])
        key = f"perhaps {' '.join(found.key)}. To keep to it: {setting}"
    rows = [
        ("Heard", f"{len(found.notes)} notes, from {played}"),
        ("Range", f"{note_name(settings.lowest_note)} to {note_name(settings.highest_note)}"),
        ("Gate", f"{settings.gate_db:g} dB{room}"),
        ("Velocity", f"softest at {settings.soft_db:g} dB, loudest at {settings.loud_db:g} dB"),
        ("Tuning", f"A4 = {settings.a4_hz:g} Hz"),
        ("", f"If the names are a semitone off, give your pitch, such as {baroque}."),
        ("Key", key),
    ]
    return CalibrationReport(settings, rows, found.warnings)


def suggested_name(base: Preset) -> str:
    return f"my {base.name}" if base.is_built_in else base.name


def description_of(base: Preset) -> str:
    return f"Calibrated from {base.name}."
