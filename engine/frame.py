"""What the engine knows of each 4 ms of sound."""

from typing import Annotated

import numpy as np

from .pitch.candidates import MOST
from .structs import Floats, Single, Struct

NO_NOTE = 0
# How a frame changes the note. A correction renames one that began on the wrong note, and a step is
# a new one whose onset was not heard.
GOES_ON, ONSET, CORRECTION, RELEASE, STEP = range(5)


class Frame(Struct):
    time_s: float  # The centre of the sound that the pitch was measured on.
    hz: float  # The best guess, even when unsure; 0 in digital silence.
    confidence: Single
    voiced: bool
    level_db: Single
    floor_db: Single
    # The rest is private to pitchwire. Pitches are MIDI numbers with A4 at 440 Hz.
    sample: int  # How many input samples had been heard.
    pitch: float
    ranked_pitch: Single  # Before a network has put its octave right.
    may_sound: bool  # The gate is open, and this is no mains hum.
    may_start: bool  # It is not only the gate's hysteresis that keeps it open.
    under_player_db: Single  # 0 until a player is known.
    centroid_hz: Single
    candidate_pitches: Annotated[Floats, MOST]
    candidate_chances: Annotated[Floats, MOST]
    change: Annotated[int, np.int8]
    note: Annotated[int, np.int16]  # As played, before any scale or transposition.
    note_pitch: float
    peak_db: Single  # Of the attack, in the frame where a note starts.
    transition_s: Single  # In a note's last frame: for how long it had been sliding to the next.
