"""How sure the tracker must be, for each source. They were tuned on real playing."""

import numpy as np

from ..kernel import record
from ..settings import SOURCES, Settings

_SUREST_SHARE = 0.05  # The doubt at a `response` of 1, beside that at 0.

# A value for each of SOURCES: any, voice, plucked and sustained.
_TABLE = {
    # The chance of being wrong that a note-on may have, at a `response` of 0.5,
    "doubt": (0.2, 0.29, 0.15, 0.17),
    # once the note is this old. A younger one must be surer, as waiting costs it little:
    "mature_s": (0.065, 0.075, 0.036, 0.07),
    "patience": (1.0, 1.25, 1.0, 1.0),  # its doubt shrinks with this power of its age.
    "repeat_doubt": (0.7, 0.8, 0.5, 0.8),  # The share of the doubt that the held key may have.
    # The share of a rise in the chance that waits a frame (Park and Hwang).
    "lone_frame": (0.25, 0.1, 0.25, 0.25),
    "latest_s": (0.2, 0.25, 0.19, 0.25),  # An onset that is older than this is not news.
    # How long after a note-on a repeat can begin. A singer's "l" and its vowel are one note.
    "repeat_s": (0.05, 0.07, 0.03, 0.025),
    # The mean chance at which another key takes over with no onset,
    "support": (0.75, 0.78, 0.78, 0.74),
    "step_s": (0.04, 0.09, 0.02, 0.02),  # and the length of that mean in a note that is not young.
}

THRESHOLDS = record(**dict.fromkeys(_TABLE, np.float64))


def thresholds_for(settings: Settings) -> tuple[float, ...]:
    values = {name: row[SOURCES.index(settings.source)] for name, row in _TABLE.items()}
    # Each step of `response` takes away the same share of the doubt.
    values["doubt"] *= _SUREST_SHARE ** (settings.response - 0.5)
    return tuple(values.values())
