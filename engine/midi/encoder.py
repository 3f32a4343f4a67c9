"""Gives each voice a channel and a key, sends its controllers, and never leaves one on."""

import numpy as np

from ..events import Accompaniment, Event
from ..settings import Settings
from . import messages
from .controllers import Controllers, chosen_levels
from .routing import Routing, program_change
from .sender import Sender
from .voicing import Voice


class MidiEncoder(Sender):
    """Voices may share a key, which is down for as long as any of them has it."""

    def __init__(self, rate_hz: int, settings: Settings) -> None:
        super().__init__(rate_hz)
        self._settings, self.routing = settings, Routing.of(settings)
        self._controllers = Controllers()
        self._channels: dict[Voice, int] = {}
        self._melody: Voice | None = None
        self._channel = -1  # That of the last melody note, whose controllers go on in its release.
        self._turn = 0
        self._program: list[bytes] = []
        self._bypass = self._is_announced = self.is_drone_on_melodys_channel = False

    def adopt(self, settings: Settings, bypass: bool) -> None:
        """For another routing or a bypass, end every voice and `let_go` first."""
        old, routing = self._settings, Routing.of(settings)
        if self._is_announced and (routing != self.routing or bypass):
            self._resets.request(self.routing.leaving())
            self._is_announced = False
        if chosen_levels(settings) != chosen_levels(old):
            if messages.SUSTAIN_CC in chosen_levels(old):
                self._lift_pedals()
            self._resets.request()
            self._controllers.forget()
        self._settings, self.routing, self._bypass = settings, routing, bypass
        if not bypass and (program := program_change(settings)) != self._program:
            self._program = program
            self._send(*program)
        if _instrument(settings) != _instrument(old) or not self._is_announced:
            self.announce()
        self._set_pedal(settings.sustain and not bypass, routing.pedal_channels)

    def announce(self) -> None:
        """Tell the receiver how to take what follows."""
        if not self._bypass:
            self._send(*self._resets.take_closing(), *self.routing.entering())
            self._controllers.forget()
            self._is_announced = True

    def let_go(self) -> None:
        """Lift the pedal, and put the controllers to rest once the sound has died away."""
        self._lift_pedals()
        self._resets.request()
        self._channel = -1

    def sound(self, voices: list[Voice], semitones: float) -> None:
        """End all others, and start those that are new. The melody, with its bend, goes first."""
        old, new = self._melody, voices[0] if voices and voices[0].part == "melody" else None
        # One note cannot overlap itself: the late note-off would end the new note.
        overlaps = self._settings.legato and old and new and old.number != new.number
        if old and old is not new and not overlaps:
            self._end(old)
        if new and new is not old:
            self._start(new, semitones)
        self._melody = new
        for voice in [each for each in self._channels if each not in voices]:
            self._end(voice)
        for voice in [each for each in voices if each not in self._channels]:
            self._start(voice, 0.0)
        self._steady_drones()

    def follow_levels(self, frame: np.void) -> None:
        self._controllers.follow(self._settings, frame, self._melody is not None)

    def express(self, semitones: float | None) -> None:
        """The frame's one controller, unless it has already sent something."""
        routing = self.routing
        if self._has_sent_in_frame or self._channel < 0:
            return
        if self.is_drone_on_melodys_channel:
            if routing.mode == "mpe":
                return
            semitones = semitones if self._melody else None
        urgent = self._controllers.most_urgent
        for message in urgent(self._settings, self._channel, semitones, routing.bend_range):
            self._send(message)
            if routing.mode == "mpe" and messages.kind_of(message) != messages.BEND:
                swelling = self._channels_of("harmony") - self._channels_of("drone")
                for channel in sorted(swelling - {routing.harmony_channel}):
                    self._send(messages.on_channel(message, channel))

    def _start(self, voice: Voice, semitones: float) -> None:
        routing, channel = self.routing, self._channel_for(voice)
        is_down = self._is_down(channel, voice.number)
        self._channels[voice] = channel
        if is_down and voice.part != "melody":
            return
        if is_down:  # The melody needs its attack, and the other voice goes on in the new one.
            self._send(messages.note_off(channel, voice.number), kind=Accompaniment)
        self._come_to_rest(channel)
        has_own_channel = routing.mode == "mpe" and channel != routing.harmony_channel
        if voice.part == "melody":
            self._channel = channel
            if routing.bend_range:
                self._send(self._controllers.bend(channel, semitones, routing.bend_range))
        elif has_own_channel:
            self._send(messages.bend(channel, messages.BEND_CENTRE))
        if has_own_channel:
            self._send(*self._controllers.levels(self._settings, channel))
        self._send(messages.note_on(channel, voice.number, voice.velocity), kind=_kind_of(voice))

    def _end(self, voice: Voice) -> None:
        channel = self._channels.pop(voice)
        if not self._is_down(channel, voice.number):
            self._send(messages.note_off(channel, voice.number), kind=_kind_of(voice))

    def _steady_drones(self) -> None:
        """One on the melody's channel is in tune whenever the melody does not need the bend."""
        routing = self.routing
        channel = self._channel if routing.mode == "mpe" else routing.channel
        was_shared = self.is_drone_on_melodys_channel
        is_shared = self.is_drone_on_melodys_channel = channel in self._channels_of("drone")
        is_free = not was_shared if routing.mode == "mpe" else self._melody is None
        if is_shared and is_free and routing.bend_range and self._controllers.is_bent:
            self._send(self._controllers.bend(channel, 0.0, routing.bend_range))

    def _channel_for(self, voice: Voice) -> int:
        if voice.part != "melody" and self.routing.harmony_channel is not None:
            return self.routing.harmony_channel
        if voice.kept in self._channels:
            return self._channels[voice.kept]
        channels = self.routing.note_channels
        for _ in channels:  # Each in turn, so that a release is disturbed as late as can be.
            channel, self._turn = channels[self._turn % len(channels)], self._turn + 1
            if channel not in self._channels.values():
                break
        return channel

    def _channels_of(self, part: str) -> set[int]:
        return {channel for voice, channel in self._channels.items() if voice.part == part}

    def _is_down(self, channel: int, number: int) -> bool:
        return any((its, each.number) == (channel, number) for each, its in self._channels.items())


def _kind_of(voice: Voice) -> type[Event]:
    return Event if voice.part == "melody" else Accompaniment


def _instrument(settings: Settings) -> tuple[str, int, int]:
    return settings.source, settings.lowest_note, settings.highest_note
