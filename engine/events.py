"""What the engine gives out."""

from typing import NamedTuple


class Event(NamedTuple):
    """A MIDI message, and its time as a count of input samples."""

    sample: int
    message: bytes


class Accompaniment(Event):
    """An event of the harmony or of a drone, and so not of the melody."""

    __slots__ = ()


class Note(NamedTuple):
    """A note of the melody that has ended."""

    start_s: float
    end_s: float
    number: int  # As sent: transposed, and in the scale.
    velocity: int
    hz: float  # As played.
    transition_s: float = 0.0  # How much of its end was a slide to the next note.
