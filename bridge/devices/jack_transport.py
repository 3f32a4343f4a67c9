"""JACK's transport: whether the song rolls, and where it is."""

import math
import time
from typing import NamedTuple

from .jack_graph import JackGraph

_STOPPED, _ROLLING = 0, 1  # In its other states it waits for its clients, at a start or a jump.
_HAS_BARS = 0x10  # JackPositionBBT.


class TransportReading(NamedTuple):
    time_s: float  # By time.perf_counter.
    is_rolling: bool
    song_s: float = 0.0
    # The bar from 1, the beats into it, and the metre. Only a timebase master gives them.
    bars: tuple[int, float, int, int] | None = None


def read_transport(jack: JackGraph) -> TransportReading | None:
    """None if it cannot be told just now. It reads shared memory, and never waits."""
    if jack.is_gone:
        return None
    client = jack.client
    cycle = client.last_frame_time
    state, at = client.transport_query_struct()
    time_s = time.perf_counter() - client.frames_since_cycle_start / client.samplerate
    if state not in (_STOPPED, _ROLLING) or client.last_frame_time != cycle:
        return None
    bars = None
    if at.valid & _HAS_BARS and at.ticks_per_beat > 0:
        numbers = at.beat - 1 + at.tick / at.ticks_per_beat, at.beats_per_bar, at.beat_type
        if all(map(math.isfinite, numbers)):
            bars = at.bar, numbers[0], round(numbers[1]), round(numbers[2])
    return TransportReading(time_s, state == _ROLLING, at.frame / client.samplerate, bars)
