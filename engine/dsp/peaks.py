"""Peak picking, sixteen values at a time."""

from ..kernel import stage
from ..simd import LANES, broadcast, first_lane, greater, load
from ..structs import Floats


@stage
def next_peak(row: Floats, first: int, last: int, lowest: float) -> int:
    """The first local maximum from `first` on that is over `lowest`, or else `last`.

    It reads, and ignores, up to LANES values past `last`, so the row must not end its record.
    """
    for start in range(first, last, LANES):
        before, at, after = load(row, start - 1), load(row, start), load(row, start + 1)
        peaks = greater(at, broadcast(lowest)) & greater(at, before) & ~greater(after, at)
        if peaks:
            return min(start + first_lane(peaks), last)
    return last
