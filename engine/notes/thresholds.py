"""How sure the tracker must be, for each source. They were tuned on real playing."""

from ..settings import SOURCES, Settings
from ..structs import Struct

_SUREST_SHARE = 0.05  # The doubt at a `response` of 1, beside that at 0.


class Thresholds(Struct):
    doubt: float  # The chance of being wrong that a note-on may have,
    mature_s: float  # once the note is this old. A younger one must be surer, as waiting is cheap:
    patience: float  # its doubt shrinks with this power of its age.
    repeat_doubt: float  # The share of the doubt that a repeat of the held note may have.
    lone_frame: float  # The share of a rise in the chance that waits a frame (Park and Hwang).
    latest_s: float  # An onset that is older than this is not news.
    repeat_s: float  # No repeat begins sooner. A singer's "l" and its vowel are one note.
    support: float  # The mean chance at which another note takes over with no onset,
    step_s: float  # and the length of that mean in a note that is not young.


# A value for each of SOURCES: any, voice, plucked and sustained.
_TABLE = {
    "doubt": (0.2, 0.28, 0.18, 0.14),  # At a `response` of 0.5.
    "mature_s": (0.065, 0.085, 0.042, 0.05),
    "patience": (1.0, 1.4, 1.0, 1.0),
    "repeat_doubt": (0.7, 0.8, 0.6, 0.65),
    "lone_frame": (0.25, 0.1, 0.25, 0.3),
    "latest_s": (0.2, 0.25, 0.19, 0.25),
    "repeat_s": (0.05, 0.05, 0.035, 0.025),
    "support": (0.75, 0.85, 0.82, 0.74),
    "step_s": (0.04, 0.12, 0.02, 0.02),
}


def configure_thresholds(thresholds: Thresholds, settings: Settings) -> None:
    for name, row in _TABLE.items():
        setattr(thresholds, name, row[SOURCES.index(settings.source)])
    # Each step of `response` takes away the same share of the doubt.
    thresholds.doubt *= _SUREST_SHARE ** (settings.response - 0.5)
