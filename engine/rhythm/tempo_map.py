"""A beat grid as a MIDI file holds it: ticks from a bar line, and as few tempos as will do."""

import math
from dataclasses import replace
from itertools import pairwise

from .grid import BeatGrid

TICKS_PER_BEAT = 960  # As most DAWs have it. At 120 BPM a tick is 0.52 ms.

_JITTER_S = 0.005  # A beat that strays less than this from a steady tempo is no change of tempo.
_LONGEST_BEAT_US = 2**24 - 1  # What a file can hold.
_NEAR_BEATS = 0.1  # A bar line so soon after the start is the file's first, with no bar before.


def without_jitter(grid: BeatGrid) -> BeatGrid:
    """Runs of equal beats, each a whole number of microseconds long, as a file's are."""
    played, beats_s = grid.beats_s, [grid.beats_s[0]]
    for first, last in pairwise(_corners(played)):
        start_s = beats_s[-1]
        beat_s = max(round((played[last] - start_s) / (last - first), 6), 1e-6)
        beats_s += (start_s + beat_s * count for count in range(1, last - first + 1))
    if abs(grid.time_s(_bar_line(grid, 0.0))) < _JITTER_S:  # The file begins on it.
        late_s = replace(grid, beats_s=tuple(beats_s)).time_s(_bar_line(grid, 0.0))
        beats_s = [each - late_s for each in beats_s]
    return replace(grid, beats_s=tuple(beats_s))


class TempoMap:
    """Tick 0 is both the start of the sound and a bar line, so the file drops onto any bar.

    Where the sound begins inside a bar, the beats before the first note are hurried to fit.
    Give it a grid `without_jitter`.
    """

    def __init__(self, grid: BeatGrid, first_note_s: float) -> None:
        self._grid = grid
        self._origin = _bar_line(grid, min(first_note_s, 0.0))
        self._entry = self._origin  # From here on, the ticks follow the grid.
        if abs(origin_s := grid.time_s(self._origin)) > 1e-6:
            first_note = grid.position(first_note_s)
            beat = math.floor(first_note + 1e-6)
            if origin_s > 0:  # The first beat takes in the moment before it.
                self._entry = self._origin + 1
            else:
                self._entry = beat if grid.time_s(beat - _NEAR_BEATS) > 0 else first_note
        self._entry_tick = self._tick_of(self._entry)
        self._entry_s = grid.time_s(self._entry)

    def tick(self, time_s: float, *, is_quantized: bool = False) -> int:
        """The tick that sounds at that time. In the first beat, a quantized note keeps its line."""
        if time_s >= self._entry_s - 1e-9 or (is_quantized and self._grid.time_s(self._origin) > 0):
            return max(self._tick_of(self._grid.position(time_s)), 0)
        return round(self._entry_tick * time_s / self._entry_s) if time_s > 0 else 0

    def tempos(self) -> list[tuple[int, int]]:
        """Each tick at which the tempo changes, with the microseconds in a beat from there on."""
        grid = self._grid
        after = math.floor(self._entry + grid.downbeat + 0.01) + 1
        indices = range(after, max(len(grid.beats_s), after + 2))
        knots = [(self._entry_tick, max(self._entry_s, 0.0))]
        knots += [
            (self._tick_of(i - grid.downbeat), grid.time_s(i - grid.downbeat)) for i in indices
        ]
        if self._entry_tick:
            knots.insert(0, (0, 0.0))
        tempos: list[tuple[int, int]] = []
        for (tick, start_s), (end_tick, end_s) in pairwise(knots):
            beat_us = round(1e6 * (end_s - start_s) * TICKS_PER_BEAT / (end_tick - tick))
            beat_us = min(max(beat_us, 1), _LONGEST_BEAT_US)
            if not tempos or beat_us != tempos[-1][1]:
                tempos.append((tick, beat_us))
        # Some programs read only a file's first tempo, which must then not be the lead-in's.
        return [(0, tempos[1][1]), *tempos] if self._entry_tick and len(tempos) > 1 else tempos

    def _tick_of(self, position: float) -> int:
        return round((position - self._origin) * TICKS_PER_BEAT)


def _bar_line(grid: BeatGrid, time_s: float) -> float:
    """The position of the last one by `time_s`, or of one just after it."""
    bar = grid.metre.bar_beats
    return bar * math.floor((grid.position(time_s) + _NEAR_BEATS) / bar)


def _corners(beats_s: tuple[float, ...]) -> list[int]:
    """The beats between which the tempo is steady (Ramer, Douglas and Peucker)."""
    corners, ends = [0], [len(beats_s) - 1]
    while ends:
        first, last = corners[-1], ends[-1]
        beat_s = (beats_s[last] - beats_s[first]) / (last - first)
        stray_s, worst = max(
            (abs(beats_s[first] + (index - first) * beat_s - beats_s[index]), index)
            for index in range(first, last)
        )
        if stray_s > _JITTER_S:
            ends.append(worst)
        else:
            corners.append(ends.pop())
    return corners
