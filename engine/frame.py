"""What the engine knows of each 4 ms of sound."""

import numpy as np

from .kernel import f32, record
from .pitch.candidates import MOST

NO_NOTE = 0
# How a frame changes the note. A correction renames one that began on the wrong key, and a step is
# a new one whose onset was not heard.
GOES_ON, ONSET, CORRECTION, RELEASE, STEP = range(5)

FRAME = record(
    time_s=np.float64,  # The centre of the sound that the pitch was measured on.
    hz=np.float64,  # The best guess, even when unsure; 0 in digital silence.
    confidence=f32,
    voiced=np.bool_,
    level_db=f32,
    floor_db=f32,
    # The rest is private to pitchwire. Pitches are MIDI numbers with A4 at 440 Hz.
    sample=np.int64,  # How many input samples had been heard.
    pitch=np.float64,
    may_sound=np.bool_,  # The gate is open, and this is no mains hum.
    may_start=np.bool_,  # It is not only the gate's hysteresis that keeps it open.
    under_player_db=f32,  # 0 until a player is known.
    centroid_hz=f32,
    candidate_pitches=(f32, MOST),
    candidate_chances=(f32, MOST),
    change=np.int8,
    note=np.int16,  # As played, before any scale or transposition.
    note_pitch=np.float64,
    peak_db=f32,  # Of the attack, in the frame where a note starts.
    transition_s=f32,  # In a note's last frame: for how long it had been sliding to the next.
)
