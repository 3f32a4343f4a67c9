"""The beats that a MIDI file counts in, and the grid that its notes may snap to."""

import re
from dataclasses import dataclass

from ...errors import UserError

TICKS_PER_BEAT = 960  # As most DAWs have it. At 120 BPM a tick is 0.52 ms.
DEFAULT_BPM = 120.0  # What readers that ignore a file's tempo assume.
MIN_BPM, MAX_BPM = 20, 999

_GRID = re.compile(r"(?:1/)?(1|2|4|8|16|32|64)(t?)")


@dataclass(frozen=True)
class Tempo:
    bpm: float = DEFAULT_BPM
    grid_ticks: int = 0  # 0 leaves the notes where they were played.

    def __post_init__(self) -> None:
        if not MIN_BPM <= self.bpm <= MAX_BPM:
            raise UserError(f"The tempo cannot be {self.bpm:g}. Give {MIN_BPM} to {MAX_BPM} BPM.")

    @property
    def beat_us(self) -> int:
        return round(60_000_000 / self.bpm)

    @property
    def ticks_per_s(self) -> float:
        """From the tempo as the file stores it, so that its rounding adds up to no drift."""
        return TICKS_PER_BEAT * 1_000_000 / self.beat_us


def ticks_in(note_value: str) -> int:
    """The length of a note such as `1/16`, `16` or, for a triplet, `1/8t`."""
    match = _GRID.fullmatch(note_value.strip().lower())
    if not match:
        raise UserError(
            f'Cannot quantize to "{note_value:.20}". '
            "Give 1/1, 1/2, 1/4, 1/8, 1/16, 1/32 or 1/64, and add t for triplets, as in 1/8t."
        )
    ticks = 4 * TICKS_PER_BEAT // int(match[1])
    return ticks * 2 // 3 if match[2] else ticks
