"""The parameter table. Presets, `--set`, OSC, the panel and the docs all derive from it."""

import copy
import dataclasses
from collections.abc import Mapping
from typing import Self, TypeVar, cast

from .music import KEYS, SCALES, note_name
from .parameter import Kind, Parameter, ParameterError, Value, spelling, suggestion
from .timebase import HIGHEST_NOTE, LOWEST_NOTE

SOURCES = ("any", "voice", "plucked", "sustained")
HARMONIES = ("off", "octave", "fifth", "third", "triad", "seventh")
_LAST_CC = 119  # Higher numbers are channel mode messages.

V = TypeVar("V", bool, int, float, str)


def _row(
    group: str,
    default: V,
    allowed: tuple[float, float] | tuple[str, ...],
    unit: str,
    text: str,
    *,
    main: bool = False,
    numbered: int | None = None,
) -> V:
    """`numbered` is how many of the choices a fader or a number reaches, if not all."""
    kinds: dict[type, Kind] = {bool: "switch", int: "integer", float: "number", str: "choice"}
    choices = tuple(item for item in allowed if isinstance(item, str))
    low, high = (0, len(choices[:numbered]) - 1) if choices else cast(tuple[float, float], allowed)
    kind: Kind = "note" if unit == "note" else kinds[type(default)]
    unit = "" if kind == "note" else unit
    row = Parameter("", kind, default, low, high, unit, choices, text, group, main)
    return dataclasses.field(default=default, metadata={"row": row})


_NOTES, _SWITCH = (LOWEST_NOTE, HIGHEST_NOTE), (0, 1)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Settings:
    """A value for every parameter. It cannot change, so the engine may keep it."""

    source: str = _row("Input", "any", SOURCES, "", "How the sound is made.")
    lowest_note: int = _row("Input", 28, _NOTES, "note", "The lowest note you play.")
    highest_note: int = _row("Input", 103, _NOTES, "note", "The highest note you play.")
    gain_db: float = _row("Input", 0.0, (-24, 48), "dB", "Input gain.")
    gate_db: float = _row(
        "Input", -78.0, (-90, -10), "dB", "Quieter sound makes no note.", main=True
    )

    response: float = _row("Tracking", 0.5, (0, 1), "", "From quick (0) to sure (1).", main=True)
    vibrato_cents: float = _row(
        "Tracking",
        60.0,
        (20, 200),
        "cents",
        "How far one note may swing either way.",
        main=True,
    )
    a4_hz: float = _row("Tracking", 440.0, (390, 490), "Hz", "The reference pitch.")
    follow_tuning: bool = _row(
        "Tracking", True, _SWITCH, "", "Follow a player who drifts out of tune."
    )
    ignore_background: bool = _row(
        "Tracking", True, _SWITCH, "", "Ignore sound far softer than the player."
    )

    transpose: int = _row("Notes", 0, (-48, 48), "semitones", "Added to every note.", main=True)
    key: str = _row("Notes", "C", KEYS, "", "The scale's first note, as played.", main=True)
    scale: str = _row(
        "Notes",
        "chromatic",
        tuple(SCALES),
        "",
        "Every note moves to the nearest of this scale.",
        main=True,
        numbered=9,
    )
    harmony: str = _row("Notes", "off", HARMONIES, "", "Voices added under the melody.", main=True)
    legato: bool = _row(
        "Notes",
        False,
        _SWITCH,
        "",
        "Overlap joined notes, so that a mono synth glides.",
    )
    sustain: bool = _row("Notes", False, _SWITCH, "", "The synth's sustain pedal.")

    velocity_curve: float = _row(
        "Velocity", 0.0, (-1, 1), "", "Above 0, soft playing gives more velocity; below 0, less."
    )
    velocity_min: int = _row("Velocity", 20, (1, 127), "", "The softest note's velocity.")
    velocity_max: int = _row("Velocity", 127, (1, 127), "", "The loudest note's velocity.")
    velocity_fixed: int = _row(
        "Velocity", 0, (0, 127), "", "One velocity for every note, or 0 to follow the playing."
    )
    soft_db: float = _row("Velocity", -54.0, (-90, 0), "dB", "The softest playing's level.")
    loud_db: float = _row("Velocity", -9.0, (-90, 0), "dB", "The loudest playing's level.")

    midi_mode: str = _row(
        "MIDI",
        "notes",
        ("notes", "bend", "mpe"),
        "",
        "Plain notes, notes with pitch bend, or MPE.",
        main=True,
    )
    midi_channel: int = _row("MIDI", 1, (1, 16), "", "The channel. MPE always uses the lower zone.")
    harmony_channel: int = _row(
        "MIDI", 0, (0, 16), "", "The channel of harmony and hold, or 0 for the melody's."
    )
    bend_amount: float = _row(
        "MIDI", 1.0, (0, 1), "", "How much of your wander about a note is sent. 0 is in tune."
    )
    bend_range: int = _row("MIDI", 2, (1, 48), "semitones", "The synth's range in bend mode.")
    mpe_bend_range: int = _row("MIDI", 48, (1, 96), "semitones", "The synth's range in MPE mode.")
    loudness_cc: int = _row(
        "MIDI",
        0,
        (0, _LAST_CC),
        "",
        "Send loudness on this CC (2 is breath, 11 expression), or 0 for none.",
    )
    loudness_pressure: bool = _row(
        "MIDI", False, _SWITCH, "", "Send loudness as channel pressure. MPE always does."
    )
    brightness_cc: int = _row(
        "MIDI",
        0,
        (0, _LAST_CC),
        "",
        "Send brightness on this CC, or 0 for none. MPE always uses 74.",
    )

    program: int = _row("Synth", 0, (0, 128), "", "The synth's sound, from 1, or 0 for none.")
    bank: int = _row("Synth", 0, (0, 128), "", "Its bank (CC 0), from 1, or 0 for none.")
    sub_bank: int = _row("Synth", 0, (0, 128), "", "Its sub-bank (CC 32), from 1, or 0 for none.")

    def __post_init__(self) -> None:
        self._adopt(self.as_dict())

    def _adopt(self, values: Mapping[str, object]) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, PARAMETERS[name].parse(value))
        if self.lowest_note > self.highest_note:
            raise ParameterError(
                f"lowest_note ({note_name(self.lowest_note)}) cannot be above "
                f"highest_note ({note_name(self.highest_note)})."
            )

    def changed(self, changes: Mapping[str, object]) -> Self:
        """A copy with these values, whose names and values may be spelt as people type them."""
        settings = copy.copy(self)  # A fader moves often, so the others are not read again.
        settings._adopt({find_parameter(key).name: changes[key] for key in changes})
        return settings

    def as_dict(self) -> dict[str, Value]:
        return {name: getattr(self, name) for name in PARAMETERS}


PARAMETERS: dict[str, Parameter] = {
    field.name: dataclasses.replace(field.metadata["row"], name=field.name)
    for field in dataclasses.fields(Settings)
}


def find_parameter(name: str) -> Parameter:
    if spelling(name) not in PARAMETERS:
        hint = suggestion(name, PARAMETERS) or f" The parameters are {', '.join(PARAMETERS)}."
        raise ParameterError(f'There is no parameter "{name:.40}".{hint}')
    return PARAMETERS[spelling(name)]
