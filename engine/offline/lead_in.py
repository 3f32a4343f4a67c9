"""The start of a file, where a band may bleed in before the soloist enters.

Live, the first sound has to be taken for the player. In a file, faint notes can wait to see whether
somebody far louder follows.
"""

import numpy as np

from ..frame import GOES_ON, NO_NOTE, ONSET, Frame
from ..structs import Records
from ..timebase import frames_in

_FAINT_DB = -40.0
_ENTRY_DB = 28.0  # Over every note before it. No crescendo takes such a step.
_LONGEST = frames_in(120)  # After this much, the faint notes are the soloist's.


class LeadIn:
    def __init__(self) -> None:
        self._is_over = False
        self._held = Frame.zeros(0)

    def end(self) -> None:
        self._is_over = True

    def admit(self, frames: Records, is_last: bool) -> Records:
        """The frames that need wait no longer."""
        frames, self._held = np.concatenate([self._held, frames]), Frame.zeros(0)
        onsets = np.flatnonzero(frames["change"] == ONSET)
        if not len(onsets) or self._is_over:
            return frames
        peaks_db = frames["peak_db"][onsets]
        loud = int(np.argmax(peaks_db > _FAINT_DB))
        if peaks_db[loud] <= _FAINT_DB and len(frames) < _LONGEST and not is_last:
            self._held = frames
            return frames[:0]
        self.end()
        if loud and peaks_db[loud] > peaks_db[:loud].max() + _ENTRY_DB:
            bleed = frames[: onsets[loud]]
            bleed["change"], bleed["note"], bleed["voiced"] = GOES_ON, NO_NOTE, False
        return frames
