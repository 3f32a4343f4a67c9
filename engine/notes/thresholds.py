"""How sure the tracker must be, for each source. They were tuned on real playing."""

from ..settings import SOURCES, Settings
from ..structs import Struct

_SUREST_SHARE = 0.05  # The error rate at a `response` of 1, beside that at 0.


class Thresholds(Struct):
    error_rate: float  # The chance of being wrong that a note-on may have,
    full_age_s: float  # once the note is this old. Waiting is cheap for a younger one, so
    age_exponent: float  # its error rate shrinks with this power of its age.
    repeat_error_share: float  # The share of that rate that a repeat of the held note may have.
    lone_frame: float  # The share of a rise in the chance that waits a frame (Park and Hwang).
    latest_s: float  # An onset that is older than this is not news.
    repeat_s: float  # No repeat begins sooner. A singer's "l" and its vowel are one note.
    takeover: float  # The mean chance at which another note takes over with no onset,
    step_s: float  # and the length of that mean in a note that is not young.
    overdue_s: float  # After this long with no note for a sound, the best guess will do.


# A value for each of SOURCES: any, voice, plucked and sustained.
_TABLE = {
    "error_rate": (0.2, 0.26, 0.23, 0.13),  # At a `response` of 0.5.
    "full_age_s": (0.065, 0.075, 0.063, 0.033),
    "age_exponent": (1.0, 1.7, 0.94, 0.41),
    "repeat_error_share": (0.7, 0.62, 0.83, 0.8),
    "lone_frame": (0.25, 0.12, 0.13, 0.3),
    "latest_s": (0.2, 0.3, 0.23, 0.29),
    "repeat_s": (0.05, 0.097, 0.028, 0.022),
    "takeover": (0.75, 0.73, 0.83, 0.79),
    "step_s": (0.04, 0.24, 0.013, 0.026),
    "overdue_s": (0.07, 0.039, 0.051, 0.16),
}


def configure_thresholds(thresholds: Thresholds, settings: Settings) -> None:
    for name, row in _TABLE.items():
        setattr(thresholds, name, row[SOURCES.index(settings.source)])
    # Each step of `response` takes away the same share of the error rate.
    thresholds.error_rate *= _SUREST_SHARE ** (settings.response - 0.5)
