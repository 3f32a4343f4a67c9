"""The settings that belong to a player's set-up, and to no preset.

A field here is all that one needs to be checked, remembered, and set from the panel.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self, get_type_hints

from ...engine.parameter import ParameterError
from ...engine.rhythm.metre import Metre
from ..errors import UserError

SMALLEST_BLOCK, LARGEST_BLOCK = 16, 4096
MOST_CLOCK_OFFSET_MS = 500


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise UserError(f"A switch is true or false, not {value!s:.20}.")
    return value


def _block_size(value: object) -> int | None:
    if value is None or (type(value) is int and SMALLEST_BLOCK <= value <= LARGEST_BLOCK):
        return value
    raise UserError(f"The buffer size is from {SMALLEST_BLOCK} to {LARGEST_BLOCK:,} samples.")


def _metre(value: object) -> str:
    try:
        return str(Metre.parse(str(value)))
    except ParameterError as error:
        raise UserError(str(error)) from None


def _clock_offset(value: object) -> float:
    most = MOST_CLOCK_OFFSET_MS
    if isinstance(value, bool) or not (isinstance(value, int | float) and abs(value) <= most):
        raise UserError(f"The clock's offset is from -{most} to {most} ms.")
    return float(value)


@dataclass(frozen=True, kw_only=True)
class Preferences:
    """Each field's annotation holds its check, which returns the value or raises UserError."""

    block_size: Annotated[int | None, _block_size] = None  # None is the driver's own.
    lan: Annotated[bool, _switch] = False  # Whether other devices are let in.
    follow_transport: Annotated[bool, _switch] = False
    metre: Annotated[str, _metre] = "4/4"
    clock_offset_ms: Annotated[float, _clock_offset] = 0.0

    def changed(self, values: Mapping[str, object]) -> Self:
        for name in values.keys() - _CHECKS.keys():
            raise UserError(f'There is no setting "{name:.40}".')
        return replace(self, **{name: _CHECKS[name](value) for name, value in values.items()})

    def differences(self, other: Self) -> dict[str, object]:
        """Its own values, where the other's are not the same."""
        return {name: value for name, value in vars(self).items() if value != vars(other)[name]}


_CHECKS: dict[str, Callable[[object], Any]] = {
    name: kind.__metadata__[0]
    for name, kind in get_type_hints(Preferences, include_extras=True).items()
}
