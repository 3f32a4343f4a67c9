"""The last two minutes, in memory."""

from collections import deque

from .chunk import WIDTH, Chunk
from .midi_state import MidiState

KEPT_S = 120
_MOST_AT_FULL_DEPTH = 96_000 * KEPT_S  # Samples. Of more 16 bits are kept: 92 MB at 384 kHz.


class Capture:
    def __init__(self, kept_s: float = KEPT_S) -> None:
        self._kept_s = kept_s
        self.chunks: deque[Chunk] = deque()
        self.midi_state = MidiState()  # As it stood before the oldest chunk.
        self.length_s = 0.0  # From the oldest chunk's first sample.

    def add(self, chunk: Chunk) -> None:
        kept = self.chunks
        self.length_s += chunk.length_s + ((chunk.gap_s or 0) if kept else 0)
        is_small = chunk.rate_hz * self._kept_s <= _MOST_AT_FULL_DEPTH
        kept.append(chunk.with_width(WIDTH if is_small else 2))
        # After a long gap, what came before it is too old.
        while len(kept) > 1 and self.length_s - kept[0].length_s >= self._kept_s:
            oldest = kept.popleft()
            self.midi_state.follow(oldest.events)
            self.length_s -= oldest.length_s + (kept[0].gap_s or 0)
