"""The tracked pitch, as the pursuit needs it: to choose a frame length, and for each frame."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...settings import Settings
from ...structs import Floats, Records
from ...transcriber import Transcriber

# Four periods part one harmonic from the next. Eight also part those of a note an octave lower,
# which is what was played if the tracker is an octave high.
_PERIODS = 8
_SHORTEST_S, _LONGEST_S, _UNPITCHED_S = 0.024, 0.256, 0.064
_LOW_SHARE = 0.05  # The lowest pitch that counts has this much of the pitched sound below it.
_EDGES_HZ = np.geomspace(_PERIODS / _LONGEST_S, _PERIODS / _SHORTEST_S, 42)  # A semitone apart.


def tracked(blocks: Iterable[Floats], rate_hz: float, settings: Settings) -> Iterator[Records]:
    """The engine's frames, in batches."""
    transcriber = Transcriber(rate_hz, settings)
    for block in blocks:
        transcriber.process(block)
        yield transcriber.frames
    transcriber.finish()
    yield transcriber.frames


def fitting_frame_s(track: Iterable[Records]) -> float:
    """The shortest frame that parts the harmonics of the low notes."""
    counts = np.zeros(len(_EDGES_HZ), int)
    for frames in track:
        steps = np.searchsorted(_EDGES_HZ[1:], frames["hz"][frames["voiced"]])
        counts += np.bincount(steps, minlength=len(counts))
    if not counts.any():
        return _UNPITCHED_S
    return float(_PERIODS / _EDGES_HZ[np.searchsorted(counts.cumsum(), _LOW_SHARE * counts.sum())])


class PitchReader:
    """Reads a track forwards, and holds no more of it than one batch."""

    def __init__(self, track: Iterator[Records]) -> None:
        self._track = track
        self._time_s, self._hz = np.zeros(0), np.zeros(0)

    def between(self, start_s: float, end_s: float) -> float:
        """The median pitch, or 0 where there mostly is none. `start_s` may never go back."""
        while not len(self._time_s) or self._time_s[-1] < end_s:
            frames = next(self._track, None)
            if frames is None:
                break
            is_needed = self._time_s >= start_s
            self._time_s = np.append(self._time_s[is_needed], frames["time_s"])
            self._hz = np.append(self._hz[is_needed], frames["hz"] * frames["voiced"])
        hz = self._hz[(self._time_s >= start_s) & (self._time_s < end_s)]
        pitched = np.sort(hz[hz > 0])
        # Never the mean of the middle two, which may lie between two notes.
        return float(pitched[len(pitched) // 2]) if 2 * len(pitched) > len(hz) else 0.0
