"""From MIDI to what the page's synth needs: when a voice starts, bends and ends."""

from typing import TypeAlias

from ....engine.midi.messages import (
    BEND,
    BEND_CENTRE,
    BEND_RANGE_RPN,
    RPN_NUMBER_CC,
    RPN_VALUE_CC,
    SWITCH_ON_FROM,
    channel_of,
    is_control,
    is_note_off,
    is_note_on,
    is_pedal,
    kind_of,
)

# ("on", voice, note, velocity, semitones), ("bend", voice, semitones) or ("off", voice).
Cue: TypeAlias = tuple[str | float, ...]

_NOTES = 128  # A voice is a channel and a note, as one number.


def voice_of(message: bytes) -> int:
    return channel_of(message) * _NOTES + message[1]


class Voices:
    def __init__(self) -> None:
        self.bend_range = 2  # In semitones. pitchwire gives all its channels the same.
        self._velocities: dict[int, int] = {}  # Of each voice that sounds.
        self._sustained: set[int] = set()  # Those that only the pedal holds.
        self._bends: dict[int, float] = {}  # From -1 to 1, by channel.
        self._is_pedal_down = False
        self._chosen_rpn: int | None = None

    def follow(self, message: bytes) -> list[Cue]:
        channel, voice = channel_of(message), voice_of(message)
        if is_note_on(message):
            ending = self._end({voice})
            self._velocities[voice] = message[2]
            return [*ending, self._start(voice)]
        if is_note_off(message):
            if not self._is_pedal_down:
                return self._end({voice})
            self._sustained.add(voice)
        elif kind_of(message) == BEND:
            self._bends[channel] = (message[2] << 7 | message[1]) / BEND_CENTRE - 1
            bent = (each for each in self._velocities if each // _NOTES == channel)
            return [
                ("bend", each, self._semitones(each))
                for each in bent
                if each not in self._sustained
            ]
        elif is_pedal(message):
            self._is_pedal_down = message[2] >= SWITCH_ON_FROM
            return [] if self._is_pedal_down else self._end(set(self._sustained))
        elif is_control(message):
            self._follow_bend_range(message[1], message[2])
        return []

    def sounding(self) -> list[Cue]:
        """For a synth that joins in mid-note."""
        return [self._start(voice) for voice in self._velocities]

    def release(self) -> list[Cue]:
        return self._end(set(self._velocities))

    def _start(self, voice: int) -> Cue:
        return "on", voice, voice % _NOTES, self._velocities[voice], self._semitones(voice)

    def _end(self, voices: set[int]) -> list[Cue]:
        self._sustained -= voices
        return [("off", voice) for voice in voices if self._velocities.pop(voice, 0)]

    def _semitones(self, voice: int) -> float:
        return round(self._bends.get(voice // _NOTES, 0) * self.bend_range, 3)

    def _follow_bend_range(self, control: int, value: int) -> None:
        if control == RPN_NUMBER_CC:
            self._chosen_rpn = value
        elif control == RPN_VALUE_CC and self._chosen_rpn == BEND_RANGE_RPN:
            self.bend_range = value
