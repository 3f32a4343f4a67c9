"""What the engine gives out."""

from typing import NamedTuple


class Event(NamedTuple):
    """A MIDI message, and its time as a count of input samples."""

    sample: int
    message: bytes


class Note(NamedTuple):
    """A note that has ended."""

    start_s: float
    end_s: float
    number: int  # As sent: transposed, and in the scale.
    velocity: int
    hz: float  # As played.
    transition_s: float = 0.0  # How much of its end was a slide to the next note.
