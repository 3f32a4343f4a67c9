"""A time signature."""

import re
from dataclasses import dataclass

from ..parameter import ParameterError

_MOST_BEATS = 32
_UNITS = (1, 2, 4, 8, 16, 32)
_WRITTEN = re.compile(r"\s*([0-9]{1,3})\s*/\s*([0-9]{1,3})\s*")


@dataclass(frozen=True)
class Metre:
    """Raises ParameterError for one that is not allowed."""

    count: int = 4
    unit: int = 4

    def __post_init__(self) -> None:
        if not 1 <= self.count <= _MOST_BEATS or self.unit not in _UNITS:
            raise _refusal(str(self))

    @classmethod
    def parse(cls, text: str) -> "Metre":
        if match := _WRITTEN.fullmatch(text):
            return cls(int(match[1]), int(match[2]))
        raise _refusal(text)

    def __str__(self) -> str:
        return f"{self.count}/{self.unit}"

    @property
    def bar_beats(self) -> float:
        """A bar's length in quarter notes: 3.5 for 7/8."""
        return 4 * self.count / self.unit

    @property
    def is_compound(self) -> bool:
        """Whether it is felt in threes, as 6/8 is."""
        return self.unit >= 8 and self.count % 3 == 0

    @property
    def pulse_beats(self) -> float:
        """What a foot taps, in quarter notes: 1.5 for 6/8."""
        return (12 if self.is_compound else 4) / self.unit

    @property
    def tracked_beats(self) -> float:
        """The pulse that is listened for: a quarter note, unless the metre is compound."""
        return self.pulse_beats if self.is_compound else 1.0


COMMON_TIME = Metre()


def _refusal(text: str) -> ParameterError:
    return ParameterError(
        f'The metre cannot be "{text:.20}". Give 1 to {_MOST_BEATS} over 1, 2, 4, 8, 16 or 32, '
        "as in 3/4 or 6/8."
    )
