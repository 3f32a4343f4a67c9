"""Which pitches a player is likely to mean: in concert pitch, in their tuning, or lately used.

A singer who is between two of these is on the way to one, and the network takes that into account.
"""

import math
from typing import Annotated

import numpy as np

from ..kernel import f32, stage
from ..structs import Floats, Struct, Vector
from ..timebase import FRAME_S

# The note's pitch minus the frame's, in semitones. A singer may scoop from this far away.
OFFSETS = np.linspace(-2.5, 2.5, 21)
_PER_SEMITONE = 4  # As OFFSETS has.
_CLASSES = 12 * _PER_SEMITONE
_MEMORY_S = 15.0  # Of held pitch.
_TUNING_S = 5.0
_UNUSED_S = 0.06  # Every pitch class counts as held for this long.

# A phase is the cosine and sine of where the pitch lies between two notes.


class Expectation(Vector):
    note_phase: Annotated[Floats, 2]
    # In the player's own tuning. It is shorter, the less they keep to one.
    own_phase: Annotated[Floats, 2]
    aim: Annotated[Floats, 2]  # How well they keep to concert pitch, and to their own tuning.
    # The pitch-class histogram of what has been played, read at each offset.
    histogram: Annotated[Floats, len(OFFSETS)]


class Tonality(Struct):
    reference: float  # The semitones from 440 Hz to `a4_hz`.
    cosine: float  # The mean phase of held pitches.
    sine: float
    held_s: Annotated[Floats, _CLASSES]


def forget_tonality(tonality: Tonality) -> None:
    tonality.cosine = tonality.sine = tonality.held_s[:] = 0


@stage
def note_held_pitch(tonality: Tonality, pitch: float) -> None:
    position = (pitch - tonality.reference) * _PER_SEMITONE
    turn, share = 2 * math.pi * (pitch - tonality.reference), FRAME_S / _TUNING_S
    tonality.cosine += share * (math.cos(turn) - tonality.cosine)
    tonality.sine += share * (math.sin(turn) - tonality.sine)
    held_s = tonality.held_s
    for index in range(_CLASSES):
        held_s[index] = max(held_s[index] * f32(1 - FRAME_S / _MEMORY_S), f32(1e-9))
    held_s[int(position) % _CLASSES] += FRAME_S * (1 - position % 1)
    held_s[(int(position) + 1) % _CLASSES] += FRAME_S * (position % 1)


@stage
def expect(expectation: Expectation, tonality: Tonality, pitch: float) -> None:
    turn = 2 * math.pi * (pitch - tonality.reference)
    cosine, sine = math.cos(turn), math.sin(turn)
    expectation.note_phase[0], expectation.note_phase[1] = cosine, sine
    expectation.own_phase[0] = 2 * (cosine * tonality.cosine + sine * tonality.sine)
    expectation.own_phase[1] = 2 * (sine * tonality.cosine - cosine * tonality.sine)
    expectation.aim[0] = 2 * tonality.cosine
    expectation.aim[1] = 2 * math.sqrt(tonality.cosine**2 + tonality.sine**2)
    total_s = f32(_CLASSES * _UNUSED_S)
    for index in range(_CLASSES):
        total_s += tonality.held_s[index]
    position = (pitch - tonality.reference + OFFSETS[0]) * _PER_SEMITONE + _CLASSES
    first, above = int(position), f32(position % 1)
    for index in range(len(OFFSETS)):
        below_s = tonality.held_s[(first + index) % _CLASSES]
        held_s = below_s + above * (tonality.held_s[(first + index + 1) % _CLASSES] - below_s)
        expectation.histogram[index] = 2 * (((held_s + _UNUSED_S) * _CLASSES / total_s) ** 0.5 - 1)
