"""Turns the frames' notes into MIDI messages, and never leaves one on."""

from dataclasses import dataclass

import numpy as np

from ..events import Event, Note
from ..frame import CORRECTION, GOES_ON, ONSET, RELEASE, Frame
from ..music import hz_of, pitch_of_hz
from ..settings import Settings
from ..structs import Records
from . import mapping, messages
from .active_notes import ActiveNotes
from .controllers import Controllers, chosen_levels, sends_controllers
from .glide import Glide
from .resets import Resets
from .routing import Routing

_NEIGHBOURING = 2  # Semitones.
_SETTLED_S = 0.12
_ARRIVED = 0.6  # Semitones between a slide and the note that the tracker has found at its end.


@dataclass
class _Held:
    channel: int
    number: int
    velocity: int
    start_s: float
    glide: Glide
    is_in_slide: bool = False  # The bend carries the pitch, and the note is put right afterwards.
    is_scoop: bool = False  # That slide began before the note had settled.


class MidiEncoder:
    """Events and ended notes pile up until they are collected."""

    def __init__(self, rate_hz: int, settings: Settings) -> None:
        self._rate_hz, self._settings, self._routing = rate_hz, settings, Routing.of(settings)
        self._events: list[Event] = []
        self._notes: list[Note] = []
        self._controllers, self._active = Controllers(), ActiveNotes()
        self._resets = Resets(self._active)
        self._held: _Held | None = None
        self._frame: np.void = Frame.zeros(1)[0]  # The one before that which is being played.
        self._now = 0
        self._channel = -1  # That of the last note, where its controllers go on into its release.
        self._notes_played = self._last_in_scale = 0
        self._pedalled: set[int] = set()  # Channels. A level may be sent on the pedal's CC too.
        self._bypass = self._is_pedal_down = self._is_announced = False

    def collect(self) -> tuple[list[Event], list[Note]]:
        collected = self._events, self._notes
        self._events, self._notes = [], []
        return collected

    def adopt(self, settings: Settings, bypass: bool, sample: int) -> None:
        """A held note keeps its number. It starts again only on another channel or mode."""
        self._now = sample
        old, held, routing = self._settings, self._held, Routing.of(settings)
        is_rerouted = routing != self._routing
        if is_rerouted or bypass:
            self.silence(sample)
        if self._is_announced and (is_rerouted or bypass):
            self._resets.request(self._routing.leaving())
            self._is_announced = False
        if chosen_levels(settings) != chosen_levels(old):
            if messages.SUSTAIN_CC in chosen_levels(old):
                self._lift_pedals()
            self._resets.request()
            self._controllers.forget()
        is_other_instrument = _instrument(settings) != _instrument(old)
        self._settings, self._routing, self._bypass = settings, routing, bypass
        if is_other_instrument or not self._is_announced:
            self.announce()
        self._set_pedal(settings.sustain and not bypass)
        if held and is_rerouted and not bypass:
            self._start(self._frame, int(self._frame["note"]), held.velocity)

    def announce(self) -> None:
        """Tell the receiver how to take what follows."""
        if not self._bypass:
            self._send(*self._resets.take_closing(), *self._routing.entering())
            self._controllers.forget()
            self._is_announced = True

    def silence(self, sample: int) -> None:
        self._now = sample
        self._send(*self._end())
        self._lift_pedals()
        self._resets.request()
        self._channel = -1

    def play(self, frames: Records) -> None:
        if not len(frames):
            return
        is_expressive = sends_controllers(self._settings)
        is_busy = is_expressive or self._resets.is_pending
        visited = range(len(frames)) if is_busy else frames["change"].nonzero()[0].tolist()
        for index in visited:
            frame = frames[index]
            self._frame = frames[index - 1] if index else self._frame
            self._now, sent = int(frame["sample"]), len(self._events)
            self._send(*self._resets.due(self._now / self._rate_hz))
            if self._bypass:
                continue
            if frame["change"] == RELEASE:
                self._send(*self._end())
            elif frame["change"] != GOES_ON:
                self._change_note(frame)
            if is_expressive:
                self._express(frame, sent)
        self._frame = frames[-1]

    def _change_note(self, frame: np.void) -> None:
        note, held = int(frame["note"]), self._held
        if held and held.glide.is_sliding_through(float(frame["pitch"])):
            settled_s = self._now / self._rate_hz - held.start_s - held.glide.sliding_s
            held.is_scoop = held.is_scoop if held.is_in_slide else settled_s < _SETTLED_S
            held.is_in_slide = True
        elif held and (frame["change"] != ONSET or held.is_in_slide) and self._holds(frame):
            held.is_in_slide = False
        elif held and frame["change"] == CORRECTION and self._can_bend_to(held, note):
            held.glide.aim_at(note + self._reference())
        else:
            self._start(frame, note, mapping.velocity(self._settings, float(frame["peak_db"])))

    def _can_bend_to(self, held: _Held, note: int) -> bool:
        """A neighbouring note, with bend to spare. Bend would lead out of any other scale."""
        apart = abs(note + self._reference() - held.glide.centre)
        is_chromatic = self._settings.scale == "chromatic"
        return is_chromatic and round(apart) <= min(_NEIGHBOURING, self._routing.bend_range - 1)

    def _holds(self, frame: np.void) -> bool:
        """Whether the frame's note is the one that is being sent."""
        number = mapping.transposed(self._settings, self._in_scale(frame, int(frame["note"])))
        held = self._held
        return held is not None and held.number == number and not held.glide.is_corrected

    def _reference(self) -> float:
        return pitch_of_hz(self._settings.a4_hz) - 69

    def _in_scale(self, frame: np.void, note: int) -> int:
        played = min(max(frame["note_pitch"] - self._reference(), note - 0.5), note + 0.5)
        return mapping.in_scale(self._settings, note, played, self._last_in_scale)

    def _start(self, frame: np.void, note: int, velocity: int, glide: Glide | None = None) -> None:
        settings, routing, before = self._settings, self._routing, self._held
        self._last_in_scale = self._in_scale(frame, note)
        number = mapping.transposed(settings, self._last_in_scale)
        channels = routing.note_channels
        channel = self._channel = channels[self._notes_played % len(channels)]
        self._notes_played += 1
        glide = glide or Glide(note + self._reference(), float(frame["pitch"]))
        glide.move_centre(note + self._reference())
        starting = [messages.note_on(channel, number, velocity)]
        if routing.mode == "mpe":
            starting[:0] = self._controllers.levels(settings, channel)
        if routing.bend_range:
            starting.insert(0, self._controllers.bend(channel, glide.semitones, routing.bend_range))
        # One note cannot overlap itself: the late note-off would end the new note.
        overlaps = settings.legato and before is not None and before.number != number
        ending = self._end()
        self._send(*(starting + ending if overlaps else ending + starting))
        is_in_slide = before is not None and glide is before.glide and before.is_in_slide
        self._held = _Held(channel, number, velocity, self._now / self._rate_hz, glide, is_in_slide)

    def _end(self) -> list[bytes]:
        held, self._held = self._held, None
        if not held:
            return []
        hz, transition_s = hz_of(self._frame["note_pitch"]), float(self._frame["transition_s"])
        end_s = self._now / self._rate_hz
        self._notes.append(Note(held.start_s, end_s, held.number, held.velocity, hz, transition_s))
        return [messages.note_off(held.channel, held.number)]

    def _express(self, frame: np.void, sent: int) -> None:
        """A frame that has added to the `sent` events before it gets no controller."""
        self._controllers.follow(self._settings, frame, self._held is not None)
        bend_range = self._routing.bend_range
        if self._held and bend_range and frame["voiced"]:
            self._slide(frame, self._held)
        if len(self._events) == sent and self._channel in self._routing.note_channels:
            semitones = self._held.glide.semitones if self._held and bend_range else None
            urgent = self._controllers.most_urgent
            self._send(*urgent(self._settings, self._channel, semitones, bend_range))

    def _slide(self, frame: np.void, held: _Held) -> None:
        glide, pitch = held.glide, float(frame["pitch"])
        glide.follow(pitch, self._routing.bend_range)
        has_arrived = abs(glide.pitch - frame["note_pitch"]) < _ARRIVED
        if glide.has_run_out:
            held.is_in_slide = True
            self._start(frame, round(glide.pitch - self._reference()), held.velocity, glide)
        elif held.is_in_slide and has_arrived and not glide.is_sliding_through(pitch):
            held.is_in_slide = False
            note = int(frame["note"])
            if held.is_scoop and self._can_bend_to(held, note):
                glide.aim_at(note + self._reference())
            elif not self._holds(frame):
                self._start(frame, note, held.velocity, glide)

    def _set_pedal(self, is_down: bool) -> None:
        if is_down != self._is_pedal_down:
            self._is_pedal_down = is_down
            self._send(messages.control(self._routing.channel, messages.SUSTAIN_CC, 127 * is_down))

    def _lift_pedals(self) -> None:
        self._is_pedal_down = False
        for channel in sorted(self._pedalled):
            self._send(messages.control(channel, messages.SUSTAIN_CC, 0))

    def _send(self, *sent: bytes) -> None:
        for message in sent:
            if messages.is_pedal(message):
                mark = self._pedalled.add if message[2] else self._pedalled.discard
                mark(messages.channel_of(message))
            followed = self._resets.follow(message, self._now / self._rate_hz)
            self._events += [Event(self._now, each) for each in followed]
            self._active.follow(message)


def _instrument(settings: Settings) -> tuple[str, int, int]:
    return settings.source, settings.lowest_note, settings.highest_note
