"""A tuner's needle, which rests on the centre of a vibrato and jumps to a new note."""

import math
from collections import deque
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..music import hz_of, pitch_of_hz
from ..timebase import frames_in

# A mean over one cycle cancels a vibrato. These three in a row cancel all from 4 to 7.5 Hz.
_CYCLES_HZ = (4.2, 5.3, 7.0)
_WEIGHTS = reduce(np.convolve, (np.ones(frames_in(1 / hz)) for hz in _CYCLES_HZ))
_FIRST_READING = frames_in(0.08)
_HOLD = frames_in(0.3)  # The reading outlasts the sound, so that it does not blink.
_GAP = frames_in(0.06)  # After a longer one, the next sound is a new note.
# A pitch has left the note once it has been this many semitones away for this many frames.
# A step must last longer than half a cycle of the slowest vibrato.
_STEP_SEMITONES, _STEP_FRAMES = 0.7, frames_in(0.13)
_LEAP_SEMITONES, _LEAP_FRAMES = 2.5, frames_in(0.06)
_KEEPS_NAME = 0.55  # Semitones. Midway between two notes, the name must not flicker.
_FIELDS = ["hz", "voiced", "note_pitch"]


class TunerReading(NamedTuple):
    hz: float
    note: int
    cents: float  # From that note: within 55 either way.


class Tuner:
    """Give it every frame of the engine, and read it as often as the display needs."""

    def __init__(self) -> None:
        self._pitches: deque[float] = deque(maxlen=len(_WEIGHTS))
        self._away: list[float] = []  # The latest pitches, while they are off the centre.
        self._centre = 0.0
        self._note_pitch = 0.0  # The tracker's.
        self._unvoiced = 0
        self._note = 0
        self._shown: float | None = None

    def follow(self, frames: NDArray[np.void]) -> None:
        for hz, voiced, note_pitch in frames[_FIELDS].tolist():
            is_new_note = abs(note_pitch - self._note_pitch) >= _STEP_SEMITONES
            self._note_pitch = note_pitch
            if is_new_note and abs(note_pitch - self._centre) >= _STEP_SEMITONES:
                self._clear()  # The tracker knows a step from a vibrato sooner than a mean can.
            if voiced and hz > 0:
                self._add(pitch_of_hz(hz))
            else:
                self._unvoiced += 1
                if self._unvoiced == _HOLD:
                    self._clear()

    def read(self, a4_hz: float) -> TunerReading | None:
        """None while there is no steady pitch."""
        # While the pitch is away, and may yet swing back, the last reading stays on show.
        if len(self._pitches) >= _FIRST_READING and not self._away:
            self._shown = float(np.array(self._pitches) @ _weights(len(self._pitches)))
        if self._shown is None:
            return None
        hz = hz_of(self._shown)
        pitch = pitch_of_hz(hz, a4_hz)
        if abs(pitch - self._note) > _KEEPS_NAME:
            self._note = round(pitch)
        return TunerReading(hz, self._note, 100 * (pitch - self._note))

    def _add(self, pitch: float) -> None:
        if self._unvoiced > _GAP or not self._pitches:
            self._restart([pitch])
        self._unvoiced = 0
        apart = pitch - self._centre
        if self._away and apart * (self._away[-1] - self._centre) < 0:
            self._take_in_swing()
        self._away.append(pitch)
        if abs(apart) < _STEP_SEMITONES:
            self._take_in_swing()
        elif len(self._away) >= (_LEAP_FRAMES if abs(apart) > _LEAP_SEMITONES else _STEP_FRAMES):
            later = self._away[len(self._away) // 2 :]  # The rest may be the slide to it.
            self._restart([each for each in later if abs(each - pitch) < _LEAP_SEMITONES])

    def _take_in_swing(self) -> None:
        """Pitches count towards the mean only once they have come back to the note."""
        for pitch in self._away:
            if abs(pitch - self._centre) <= _LEAP_SEMITONES:  # Not a moment in the wrong octave.
                self._pitches.append(pitch)
                self._centre += (pitch - self._centre) / len(self._pitches)
        self._away.clear()

    def _clear(self) -> None:
        self._pitches.clear()
        self._shown = None

    def _restart(self, pitches: list[float]) -> None:
        self._pitches.clear()
        self._pitches += pitches
        self._centre = math.fsum(pitches) / len(pitches)
        self._away = []


@cache
def _weights(count: int) -> NDArray[np.float64]:
    """A note that is still young gets the same curve, squeezed."""
    places = np.arange(len(_WEIGHTS))
    weights = np.interp(np.linspace(0, places[-1], count), places, _WEIGHTS)
    return np.asarray(weights / weights.sum(), np.float64)
