"""The tempo of a clock that jitters."""

import statistics
from collections import deque

_WINDOW = 160  # Sightings: four seconds of MIDI clock at 100 BPM.
_FEWEST = 8


class TempoMeter:
    def __init__(self) -> None:
        self._seen: deque[tuple[float, float]] = deque(maxlen=_WINDOW)
        self._beats = 0.0

    def add(self, time_s: float, beats: float) -> None:
        """`beats` have gone by since the last call."""
        self._beats += beats
        self._seen.append((self._beats, time_s))

    def clear(self) -> None:
        self._seen.clear()

    def beat_s(self, latest: int = _WINDOW) -> float:
        """By so many sightings, or 0 if there are too few. A median, so late ones do not count."""
        seen = list(self._seen)[-latest:]
        if len(seen) < _FEWEST:
            return 0.0
        pairs = zip(seen, seen[len(seen) // 2 :], strict=False)
        return max(statistics.median((b[1] - a[1]) / (b[0] - a[0]) for a, b in pairs), 0.0)

    def next_due(self, beats: float, beat_s: float) -> tuple[float, float]:
        """When so many more beats will have gone by, and the median error of a sighting."""
        seen, goal = list(self._seen)[-2 * _FEWEST :], self._beats + beats
        guesses_s = [time_s + (goal - beat) * beat_s for beat, time_s in seen]
        due_s = statistics.median(guesses_s)
        return due_s, statistics.median(abs(each - due_s) for each in guesses_s)
