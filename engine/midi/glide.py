"""The pitch that a bend follows: the played one, without its glitches."""

from ..timebase import frames_in

_LARGEST_STEP = 0.7  # Semitones in one frame. More is a jump to another note, or a slip.
_FARTHEST_START = 2.5  # Semitones from its note, as in a scoop.
_SMOOTHING = 0.6
_OUT_OF_RANGE_FRAMES = frames_in(0.02)


class Glide:
    def __init__(self, centre: float, pitch: float) -> None:
        """`centre` is the pitch at which the bend is nil."""
        self.centre = centre
        self.pitch = pitch if abs(pitch - centre) < _FARTHEST_START else centre
        self._has_been_in_range = False
        self._frames_out_of_range = 0

    @property
    def semitones(self) -> float:
        return self.pitch - self.centre

    @property
    def has_run_out(self) -> bool:
        return self._frames_out_of_range >= _OUT_OF_RANGE_FRAMES

    def follow(self, pitch: float, bend_range: int) -> None:
        if min(abs(pitch - self.pitch), abs(pitch - self.centre)) > _LARGEST_STEP:
            return
        self.pitch += _SMOOTHING * (pitch - self.pitch)
        # A scoop may begin out of range, and is no reason for a new note.
        if abs(self.semitones) <= bend_range:
            self._has_been_in_range, self._frames_out_of_range = True, 0
        elif self._has_been_in_range:
            self._frames_out_of_range += 1
