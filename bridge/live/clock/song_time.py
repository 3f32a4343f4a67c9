"""Where the DAW is in its song: as it is shown, and as a take keeps it."""

from typing import NamedTuple


class SongTime(NamedTuple):
    """It changes about once a beat, and keeps its place when the DAW stops."""

    is_running: bool
    bpm: float  # Quarter notes a minute, to a tenth. 0 until it is known.
    bar: int  # From 1, as is the next.
    beat: int  # In the metre's unit.
    metre: str
    source: str


class Pulse(NamedTuple):
    """One sighting of the song's position, as late or early as the clock's jitter makes it."""

    time_s: float  # By time.perf_counter.
    position: float  # Quarter notes from the start of bar 1, were all bars in this metre.
    metre: str
    is_first: bool = False  # Since a start or a jump.


class Cue(NamedTuple):
    """The origin of a take that the DAW began, with the moment at which it did."""

    time_s: float
