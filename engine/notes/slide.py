"""Tells a note that a slide or a scoop only passes through from one where it ends (Lee)."""

from typing import Annotated

from ..kernel import stage
from ..structs import Doubles, Struct
from ..timebase import frames_in

_STEP_FRAMES = 2  # A slide is three steps of this length in one direction,
_LEAST_STEP = 0.05  # each of at least this many semitones.
_SLOWING = 1.8  # If the first step is this many times the last, the slide is ending.
_AHEAD = 0.4  # A note this many semitones ahead of a slide is its goal.
_CREEP_FRAMES = frames_in(0.12)
_CREEP_SHARE = 0.3


class Slide(Struct):
    pitches: Annotated[Doubles, _CREEP_FRAMES + 1]  # The newest first.


@stage
def remember_pitch(slide: Slide, pitch: float) -> None:
    for age in range(len(slide.pitches) - 1, 0, -1):
        slide.pitches[age] = slide.pitches[age - 1]
    slide.pitches[0] = pitch


@stage
def has_crept(slide: Slide, start: float, goal: float) -> bool:
    """Whether the pitch has long been on its way, as in a scoop. A step is quicker."""
    share = (slide.pitches[_CREEP_FRAMES] - start) / (goal - start + 1e-9)
    return bool(_CREEP_SHARE < share < 1 and abs(goal - slide.pitches[0]) < _AHEAD)


@stage
def passes_through(slide: Slide, pitch: float) -> bool:
    recent = slide.pitches[::_STEP_FRAMES]
    direction = 1 if recent[0] > recent[3] else -1
    last, middle = direction * (recent[0] - recent[1]), direction * (recent[1] - recent[2])
    first = direction * (recent[2] - recent[3])
    is_sliding = min(first, middle, last) > _LEAST_STEP and _SLOWING * last > first
    return bool(is_sliding and direction * (pitch - recent[0]) < _AHEAD)
