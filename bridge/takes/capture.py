"""The last two minutes, in memory."""

from collections import deque

from .chunk import WIDTH, Stretch
from .midi_state import Receiver

KEPT_S = 120
_FULL_DEPTH_UP_TO_HZ = 96_000  # Above it 16 bits are kept, which at 384 kHz take 92 MB.


class Capture:
    def __init__(self) -> None:
        self.stretches: deque[Stretch] = deque()
        self.receiver = Receiver()  # As it stood before the oldest stretch.
        self.length_s = 0.0  # From the oldest stretch's first sample.

    def add(self, stretch: Stretch) -> None:
        kept = self.stretches
        self.length_s += stretch.length_s + ((stretch.gap_s or 0) if kept else 0)
        kept.append(stretch.with_width(WIDTH if stretch.rate_hz <= _FULL_DEPTH_UP_TO_HZ else 2))
        # After a long gap, what came before it is too old.
        while len(kept) > 1 and self.length_s - kept[0].length_s >= KEPT_S:
            oldest = kept.popleft()
            self.receiver.follow(oldest.events)
            self.length_s -= oldest.length_s + (kept[0].gap_s or 0)
