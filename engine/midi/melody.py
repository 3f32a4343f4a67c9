"""The one note that is meant: in the scale, transposed, and bent or struck again as it moves."""

from dataclasses import dataclass

import numpy as np

from ..frame import CORRECTION, ONSET, RELEASE, STEP
from ..music import pitch_of_hz
from ..settings import Settings
from . import mapping
from .glide import Glide
from .pitch_correction import PitchCorrection, starting_key
from .routing import Routing

_NEIGHBOURING = 2  # Semitones.
_SETTLED_S = 0.12
_ARRIVED = 0.6  # Semitones between a slide and the note that the tracker has found at its end.


@dataclass(eq=False)
class MelodyNote:
    number: int  # The key that is sent.
    transposition: int
    velocity: int
    start_s: float
    glide: Glide
    correction: PitchCorrection | None = None  # With a `bend_amount` under 1.
    is_in_slide: bool = False  # The bend carries the pitch, and the note is put right afterwards.
    is_scoop: bool = False  # That slide began before the note had settled.

    @property
    def meant(self) -> int:
        """The note that the key and the bend together stand for."""
        if self.correction:
            return self.correction.target + self.transposition
        return self.number + self.glide.steps

    @property
    def played(self) -> int:
        return self.meant - self.transposition


class Melody:
    """`note` is another object for each attack."""

    def __init__(self, settings: Settings, has_hindsight: bool) -> None:
        """With hindsight, the tracker makes no early guess that would need putting right."""
        self.note: MelodyNote | None = None
        self.may_correct = True  # By bend. Otherwise a wrong guess gets a second attack.
        self._has_hindsight = has_hindsight
        self._last: MelodyNote | None = None  # It may still be in its release.
        self._last_in_scale = 0
        self.adopt(settings)

    @property
    def semitones(self) -> float | None:
        """The bend, or None to leave it where it is. A correction is finished in the release."""
        last = self._last
        if last and last.correction:
            pitch = last.glide.pitch - self._reference
            return last.correction.bend(pitch, self._settings.bend_amount)
        return self.note.glide.semitones if self.note and self._bend_range else None

    def adopt(self, settings: Settings) -> None:
        self._settings, self._bend_range = settings, Routing.of(settings).bend_range
        self._reference = pitch_of_hz(settings.a4_hz) - 69

    def silence(self) -> None:
        self.note = self._last = None

    def change(self, frame: np.void, now_s: float) -> None:
        """The tracker has ended the note, or named another."""
        if frame["change"] == RELEASE:
            self.note = None
        elif not (self.note and self._goes_on(self.note, frame, now_s)):
            velocity = mapping.velocity(self._settings, float(frame["peak_db"]))
            self.start(frame, int(frame["note"]), velocity, now_s)

    def follow(self, frame: np.void, now_s: float) -> None:
        """For every frame, where bend is sent."""
        note, last = self.note, self._last
        if note and self._bend_range and frame["voiced"]:
            note.glide.follow(float(frame["pitch"]), self._bend_range)
            if note.correction:
                self._correct(note, note.correction, frame)
            else:
                self._slide(note, frame, now_s)
        if last and last.correction:
            last.correction.advance()

    def start(
        self, frame: np.void, played: int, velocity: int, now_s: float, glide: Glide | None = None
    ) -> None:
        """With the last note's `glide`, it carries on that note's slide."""
        is_in_slide = bool(glide and self.note and self.note.is_in_slide)
        centre, correction = played + self._reference, None
        glide = glide or Glide(centre, float(frame["pitch"]))
        glide.move_centre(centre)
        key = target = self._last_in_scale = self._in_scale(frame, played)
        if self._bend_range and self._settings.bend_amount < 1:
            if not self._has_hindsight:
                key = starting_key(self._settings, played, target, self._reach())
            correction = PitchCorrection(key, played, target)
        number = mapping.transposed(self._settings, key)
        self.note = self._last = MelodyNote(
            number, number - key, velocity, now_s, glide, correction, is_in_slide
        )

    def _goes_on(self, note: MelodyNote, frame: np.void, now_s: float) -> bool:
        """Whether the sounding note can stand for the tracker's new one."""
        played, change, glide = int(frame["note"]), frame["change"], note.glide
        if correction := note.correction:
            is_step = change == STEP and self._in_scale(frame, played) != correction.target
            is_new = change == ONSET or is_step
            return not is_new and self._retune(note, correction, played, frame["note_pitch"])
        if glide.is_sliding_through(float(frame["pitch"])):
            settled_s = now_s - note.start_s - glide.sliding_s
            note.is_scoop = note.is_scoop if note.is_in_slide else settled_s < _SETTLED_S
            note.is_in_slide = True
        elif (change != ONSET or note.is_in_slide) and self._is_sent(note, frame):
            note.is_in_slide = False
        elif change == CORRECTION and self._can_bend_to(glide, played):
            glide.aim_at(played + self._reference)
        else:
            return False
        return True

    def _slide(self, note: MelodyNote, frame: np.void, now_s: float) -> None:
        glide = note.glide
        has_arrived = abs(glide.pitch - frame["note_pitch"]) < _ARRIVED
        if glide.has_run_out:
            note.is_in_slide = True
            self.start(frame, round(glide.pitch - self._reference), note.velocity, now_s, glide)
        elif note.is_in_slide and has_arrived and not glide.is_sliding_through(frame["pitch"]):
            note.is_in_slide, played = False, int(frame["note"])
            if note.is_scoop and self._can_bend_to(glide, played):
                glide.aim_at(played + self._reference)
            elif not self._is_sent(note, frame):
                self.start(frame, played, note.velocity, now_s, glide)

    def _correct(self, note: MelodyNote, correction: PitchCorrection, frame: np.void) -> None:
        pitch = float(frame["pitch"]) - self._reference
        played = correction.hear(pitch, self._settings.vibrato_cents / 100)
        if played is not None and not self._has_hindsight:
            self._retune(note, correction, played, correction.mean + self._reference)

    def _retune(
        self, note: MelodyNote, correction: PitchCorrection, played: int, pitch: float
    ) -> bool:
        """Bend to the scale's note for this one, if that is in reach."""
        target = self._nearest_in_scale(played, pitch)
        if abs(target - correction.key) > self._reach():
            return False
        self._last_in_scale = target
        correction.aim_at(played, target)
        note.glide.aim_at(played + self._reference)
        return True

    def _reach(self) -> int:
        """How far a correction may bend: to a neighbour, with room for what wander is sent."""
        neighbouring = max(_NEIGHBOURING, mapping.widest_step(self._settings))
        room = self._bend_range - round(self._settings.bend_amount)
        return min(neighbouring, room) if self.may_correct else 0

    def _can_bend_to(self, glide: Glide, played: int) -> bool:
        """The played pitch, sent as it is, would lead out of any other scale."""
        apart = round(abs(played + self._reference - glide.centre))
        is_near = apart <= min(_NEIGHBOURING, self._bend_range - 1)
        return self.may_correct and self._settings.scale == "chromatic" and is_near

    def _is_sent(self, note: MelodyNote, frame: np.void) -> bool:
        """Whether the frame's note is the one that is being sent."""
        number = mapping.transposed(self._settings, self._in_scale(frame, int(frame["note"])))
        return note.number == number and not note.glide.is_corrected

    def _in_scale(self, frame: np.void, played: int) -> int:
        return self._nearest_in_scale(played, frame["note_pitch"])

    def _nearest_in_scale(self, played: int, pitch: float) -> int:
        tuned = min(max(pitch - self._reference, played - 0.5), played + 0.5)
        return mapping.in_scale(self._settings, played, tuned, self._last_in_scale)
