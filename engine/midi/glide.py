"""The pitch that a bend follows: the played one, without its glitches."""

from ..timebase import FRAME_S, frames_in

_LARGEST_STEP = 0.7  # Semitones in one frame. More is a jump to another note, or a slip.
_FARTHEST_START = 2.5  # Semitones from its note, as in a scoop.
_SMOOTHING = 0.6
_TRAILING = 0.1  # A second, slower pitch trails the first by ten frames,
_SLIDING_GAP = 0.04  # and so by this many semitones in a slide of one a second.
_SLIDING_FRAMES = frames_in(0.13)  # Longer than any swing of a vibrato.
_OUT_OF_RANGE_FRAMES = frames_in(0.02)


class Glide:
    def __init__(self, centre: float, pitch: float) -> None:
        """`centre` is the pitch at which the bend is nil."""
        self.centre = self._aim = centre
        self.pitch = pitch if abs(pitch - centre) < _FARTHEST_START else centre
        self._trailing = self.pitch
        self._frames_moving = 0
        self._is_rising = self._has_been_in_range = False
        self._frames_out_of_range = 0

    @property
    def semitones(self) -> float:
        return self.pitch - self.centre

    @property
    def has_run_out(self) -> bool:
        return self._frames_out_of_range >= _OUT_OF_RANGE_FRAMES

    @property
    def is_corrected(self) -> bool:
        """Whether the bend stands in for another note."""
        return self._aim != self.centre

    @property
    def steps(self) -> int:
        """From the key to that note."""
        return round(self._aim - self.centre)

    @property
    def sliding_s(self) -> float:
        return self._frames_moving * FRAME_S

    def is_sliding_through(self, pitch: float) -> bool:
        return self._frames_moving > _SLIDING_FRAMES and abs(pitch - self.pitch) < _LARGEST_STEP

    def move_centre(self, centre: float) -> None:
        self.centre, self._aim, self._frames_out_of_range = centre, centre, 0

    def aim_at(self, pitch: float) -> None:
        """The note has turned out to lie here, so a jump to it is no slip."""
        self._aim = pitch

    def follow(self, pitch: float, bend_range: int) -> None:
        if min(abs(pitch - self.pitch), abs(pitch - self._aim)) > _LARGEST_STEP:
            return
        self.pitch += _SMOOTHING * (pitch - self.pitch)
        self._trailing += _TRAILING * (self.pitch - self._trailing)
        gap = self.pitch - self._trailing
        is_moving, self._is_rising = (
            abs(gap) > _SLIDING_GAP and (gap > 0) == self._is_rising,
            gap > 0,
        )
        self._frames_moving = self._frames_moving + 1 if is_moving else 0
        # A scoop may begin out of range, and is no reason for a new note.
        if abs(self.semitones) <= bend_range:
            self._has_been_in_range, self._frames_out_of_range = True, 0
        elif self._has_been_in_range:
            self._frames_out_of_range += 1
