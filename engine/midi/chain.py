"""The tracker's frames in, MIDI events out: melody, then voicing, then the encoder."""

from typing import NamedTuple

import numpy as np

from ..events import Event, Note
from ..frame import GOES_ON, Frame
from ..music import hz_of
from ..settings import Settings
from ..structs import Records
from .controllers import sends_controllers
from .encoder import MidiEncoder
from .melody import Melody, MelodyNote
from .routing import Routing
from .voicing import Voicing


class Controls(NamedTuple):
    settings: Settings
    bypass: bool = False
    hold: bool = False


class MidiChain:
    """Events and ended notes pile up until they are collected."""

    def __init__(self, rate_hz: int, settings: Settings, has_hindsight: bool = False) -> None:
        self._controls = Controls(settings)
        self._melody = Melody(settings, has_hindsight)
        self._voicing, self._encoder = Voicing(), MidiEncoder(rate_hz, settings)
        self._voiced: tuple[MelodyNote | None, int] = (None, 0)  # And the pitch that it then meant.
        self._notes: list[Note] = []
        self._frame: np.void = Frame.zeros(1)[0]  # The one before that which is being played.

    def collect(self) -> tuple[list[Event], list[Note]]:
        notes, self._notes = self._notes, []
        return self._encoder.collect(), notes

    def adopt(self, controls: Controls, sample: int) -> None:
        """What is sounding keeps its number. It starts again only on another channel or mode."""
        (settings, bypass, hold), was_holding = controls, self._controls.hold
        note, drones = self._melody.note, self._voicing.drones
        is_rerouted = Routing.of(settings) != self._encoder.routing
        self._encoder.sample = sample
        if is_rerouted or bypass:
            self.silence(sample)
        self._controls = controls
        self._encoder.adopt(settings, bypass)
        self._melody.adopt(settings)
        if bypass:
            return
        self._voicing.drones = drones if hold else []
        if note and is_rerouted:
            self._voice()
            self._restart(note, int(self._frame["note"]))
        if hold and not was_holding:
            self._latch()
        self._voice()

    def announce(self) -> None:
        self._encoder.announce()

    def silence(self, sample: int) -> None:
        self._encoder.sample = sample
        self._melody.silence()
        self._voicing.drones = []
        self._voice()
        self._encoder.let_go()

    def play(self, frames: Records) -> None:
        if not len(frames):
            return
        melody, encoder = self._melody, self._encoder
        is_expressive = sends_controllers(self._controls.settings)
        is_busy = is_expressive or encoder.has_resets
        visited = range(len(frames)) if is_busy else frames["change"].nonzero()[0].tolist()
        for index in visited:
            frame = frames[index]
            self._frame = frames[index - 1] if index else self._frame
            encoder.begin_frame(int(frame["sample"]))
            if self._controls.bypass:
                continue
            if frame["change"] != GOES_ON:
                melody.change(frame, encoder.now_s)
                self._voice_if_moved()
            if is_expressive:
                encoder.follow_levels(frame)
                melody.follow(frame, encoder.now_s)
                self._voice_if_moved()
                encoder.express(melody.semitones)
        self._frame = frames[-1]

    def _latch(self) -> None:
        """A drone must lie on its true key, since the bend that put it right will move on."""
        note = self._melody.note
        if note and note.meant != note.number and self._encoder.routing.harmony_channel is None:
            self._melody.may_correct = False
            self._restart(note, note.played)
        self._voice()
        self._voicing.hold()

    def _restart(self, note: MelodyNote, played: int) -> None:
        self._melody.start(self._frame, played, note.velocity, self._encoder.now_s)
        self._voice()

    def _voice_if_moved(self) -> None:
        note = self._melody.note
        if self._voiced != (note, note.meant if note else 0):
            self._voice()

    def _voice(self) -> None:
        before, note, encoder = self._voiced[0], self._melody.note, self._encoder
        if before and before is not note:
            played = hz_of(self._frame["note_pitch"]), float(self._frame["transition_s"])
            sent = before.number, before.velocity
            self._notes.append(Note(before.start_s, encoder.now_s, *sent, *played))
        self._voiced = note, note.meant if note else 0
        self._voicing.follow(note, self._controls.settings, encoder.routing.bends_harmony)
        encoder.sound(self._voicing.voices, self._melody.semitones or 0.0)
        self._melody.may_correct = not encoder.is_drone_on_melodys_channel
