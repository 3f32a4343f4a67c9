"""The last two minutes, in memory."""

from collections import deque

from .chunk import WIDTH, Chunk
from .midi_state import MidiState

KEPT_S = 120
_FULL_DEPTH_UP_TO_HZ = 96_000  # Above it 16 bits are kept, which at 384 kHz take 92 MB.


class Capture:
    def __init__(self) -> None:
        self.chunks: deque[Chunk] = deque()
        self.midi_state = MidiState()  # As it stood before the oldest chunk.
        self.length_s = 0.0  # From the oldest chunk's first sample.

    def add(self, chunk: Chunk) -> None:
        kept = self.chunks
        self.length_s += chunk.length_s + ((chunk.gap_s or 0) if kept else 0)
        kept.append(chunk.with_width(WIDTH if chunk.rate_hz <= _FULL_DEPTH_UP_TO_HZ else 2))
        # After a long gap, what came before it is too old.
        while len(kept) > 1 and self.length_s - kept[0].length_s >= KEPT_S:
            oldest = kept.popleft()
            self.midi_state.follow(oldest.events)
            self.length_s -= oldest.length_s + (kept[0].gap_s or 0)
