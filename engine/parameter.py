"""One row of the parameter table: what it accepts, and how it maps to a fader and to text."""

import difflib
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, TypeAlias

from .music import KEYS, SCALES, note_name, parse_key, parse_note, parse_note_set

Value: TypeAlias = bool | int | float | str
Kind: TypeAlias = Literal["number", "integer", "note", "choice", "switch"]

_SWITCH_WORDS = {"on": 1, "true": 1, "yes": 1, "off": 0, "false": 0, "no": 0}
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+")
_COMMA_OF_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class ParameterError(ValueError):
    """An unknown parameter, or a value that it does not allow."""


def spelling(word: str) -> str:
    """Letter case, hyphens and spaces do not tell two names apart."""
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest spelling, with a space before it, or nothing."""
    near = difflib.get_close_matches(spelling(word), list(known), 1)
    return f' Did you mean "{near[0]}"?' if near else ""


def with_decimal_point(typed: str, name: str) -> str:
    """440,5 becomes 440.5. A comma that may as well mark thousands is an error about `name`."""
    typed = typed.strip()
    if _COMMA_OF_THOUSANDS.fullmatch(typed):
        decimal, whole = float(typed.replace(",", ".")), typed.replace(",", "")
        raise ParameterError(
            f'{name} cannot be "{typed}", which is ambiguous: it may mean {decimal:g} or {whole}. '
            "Write it without the comma."
        )
    return typed.replace(",", ".") if _DECIMAL_COMMA.fullmatch(typed) else typed


@dataclass(frozen=True)
class Parameter:
    """Every kind has a range of numbers: a choice's is its index, and a switch's is 0 to 1.

    Faders and CCs span that range, and a number beyond it means its end. So a released range never
    changes: a choice that is added later lies past `high`, and is chosen by its name alone.
    """

    name: str
    kind: Kind
    default: Value
    low: float
    high: float
    unit: str
    choices: tuple[str, ...]
    help: str
    group: str
    is_main: bool  # Shown at once, where the others are folded away.

    @property
    def takes_note_set(self) -> bool:
        return self.choices == tuple(SCALES)

    @property
    def allowed(self) -> str:
        """What it accepts, in words."""
        match self.kind:
            case "choice":
                return ", ".join(self.choices) + ", or notes such as C Eb G" * self.takes_note_set
            case "switch":
                return "on or off"
            case "note":
                low, high = int(self.low), int(self.high)
                return f"{note_name(low)} to {note_name(high)} ({low} to {high})"
        whole = "a whole number from " if self.kind == "integer" else ""
        return f"{whole}{self.low:g} to {self.high:g} {self.unit}".rstrip()

    def parse(self, typed: object) -> Value:
        """Read a value as a person would type it. One out of range is an error."""
        if isinstance(typed, str) and self.kind == "choice":
            return self._named(typed)
        number = self._number_in(typed)
        in_range = number is not None and self.low <= number <= self.high
        if number is None or not in_range or (self.kind != "number" and number % 1):
            raise self._refusal(typed)
        return self.from_number(number)

    def clamp(self, sent: object) -> Value:
        """Read a value from a controller. One out of range becomes the nearest in range."""
        if isinstance(sent, str) and self.kind == "choice":
            return self.parse(sent)
        number = float(sent) if isinstance(sent, bool) else self._number_in(sent)
        if number is None:
            raise self._refusal(sent)
        return self.from_number(number)

    def from_number(self, number: float) -> Value:
        number = min(max(number, self.low), self.high)
        match self.kind:
            case "number":
                return round(float(number), 4)
            case "choice":
                return self.choices[round(number)]
            case "switch":
                return number >= 0.5
        return round(number)

    def to_number(self, value: Value) -> float:
        """A choice that has no number shows as the last that has."""
        if not isinstance(value, str):
            return float(value)
        return min(self.choices.index(value), self.high) if value in self.choices else self.high

    def from_fader(self, position: float) -> Value:
        return self.from_number(self.low + position * (self.high - self.low))

    def to_fader(self, value: Value) -> float:
        return (self.to_number(value) - self.low) / (self.high - self.low)

    def show(self, value: Value) -> str:
        """The value as a player reads it, with its unit."""
        if isinstance(value, str):
            return value
        if self.kind == "switch":
            return "on" if value else "off"
        if self.kind == "note":
            return note_name(int(value))
        return f"{round(value, 2):g} {self.unit}".rstrip()

    def _named(self, word: str) -> str:
        name = parse_key(word) if self.choices == KEYS else spelling(word)
        if name in self.choices:
            return name
        if self.takes_note_set and (notes := parse_note_set(word)):
            return notes
        raise self._refusal(word)

    def _number_in(self, typed: object) -> float | None:
        if isinstance(typed, bool) and self.kind != "switch":
            return None
        if isinstance(typed, str):
            if self.kind == "note" and (note := parse_note(typed)) is not None:
                return note
            if self.kind == "switch" and spelling(typed) in _SWITCH_WORDS:
                return _SWITCH_WORDS[spelling(typed)]
            typed = typed.strip().lower().removesuffix(self.unit.lower()).replace("\u2212", "-")
            typed = with_decimal_point(typed, self.name)
        if isinstance(typed, str | int | float):
            with suppress(ValueError, OverflowError):
                return float(typed) if math.isfinite(float(typed)) else None
        return None

    def _refusal(self, typed: object) -> ParameterError:
        shown = f'"{typed:.40}"' if isinstance(typed, str) else f"{typed!s:.40}"
        hint = suggestion(typed, self.choices) if isinstance(typed, str) else ""
        return ParameterError(f"{self.name} cannot be {shown}. It takes {self.allowed}.{hint}")
