"""From what was played to what is sent: scale, transposition and velocity."""

from itertools import pairwise

from ..music import pitch_classes
from ..settings import Settings

# In semitones. A note midway between two of the scale must not flicker from one to the other, so
# the last one has a head start, and failing that the lower one.
_STAY, _DOWNWARD = 0.7, 0.3
_CURVE_POWER = 3.0  # At the ends of `velocity_curve`, loudness is cubed or its cube root taken.


def neighbours_in_scale(settings: Settings, note: int) -> tuple[int, int]:
    """The nearest below and above, or the note itself twice if it is in the scale."""
    scale = pitch_classes(settings.key, settings.scale)
    down, up = (min(way * (each - note) % 12 for each in scale) for way in (-1, 1))
    return note - down, note + up


def in_scale(settings: Settings, note: int, pitch: float, last: int) -> int:
    """The note of the scale for one played at `pitch`, when `last` was the one before."""
    return min(
        neighbours_in_scale(settings, note),
        key=lambda other: abs(other - pitch) - _STAY * (other == last) - _DOWNWARD * (other < note),
    )


def widest_step(settings: Settings) -> int:
    """In semitones, from one note of the scale to the next."""
    scale = sorted(pitch_classes(settings.key, settings.scale))
    return max(upper - lower for lower, upper in pairwise([*scale, scale[0] + 12]))


def transposed(settings: Settings, note: int) -> int:
    """A note that would fall off MIDI's keyboard moves back by octaves."""
    number = note + settings.transpose
    return min(max(number, number % 12), 127 - (127 - number) % 12)


def loudness(settings: Settings, level_db: float) -> float:
    """From 0 at `soft_db` to 1 at `loud_db`."""
    span_db = max(1.0, settings.loud_db - settings.soft_db)
    return min(max((level_db - settings.soft_db) / span_db, 0.0), 1.0)


def velocity(settings: Settings, peak_db: float) -> int:
    curved: float = loudness(settings, peak_db) ** (_CURVE_POWER**-settings.velocity_curve)
    span = settings.velocity_max - settings.velocity_min
    return settings.velocity_fixed or round(settings.velocity_min + span * curved)
