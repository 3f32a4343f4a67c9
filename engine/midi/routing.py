"""Which channels a mode uses, and what the receiver must be told on entering and leaving it."""

from typing import NamedTuple, Self

from ..settings import Settings
from . import messages

_MPE_MEMBERS = range(1, 16)


class Routing(NamedTuple):
    mode: str
    channel: int  # For the pedal, and for the notes too unless the mode is MPE.
    bend_range: int  # In semitones; 0 where no bend is sent.

    @classmethod
    def of(cls, settings: Settings) -> Self:
        if settings.midi_mode == "mpe":
            return cls("mpe", 0, settings.mpe_bend_range)
        bend_range = settings.bend_range if settings.midi_mode == "bend" else 0
        return cls(settings.midi_mode, settings.midi_channel - 1, bend_range)

    @property
    def note_channels(self) -> range:
        return _MPE_MEMBERS if self.mode == "mpe" else range(self.channel, self.channel + 1)

    def entering(self) -> list[bytes]:
        told = self._mpe_zone(len(_MPE_MEMBERS))
        for channel in self.note_channels if self.bend_range else ():
            told += messages.registered_parameter(channel, messages.BEND_RANGE_RPN, self.bend_range)
        return told

    def leaving(self) -> list[bytes]:
        return self._mpe_zone(0)

    def _mpe_zone(self, members: int) -> list[bytes]:
        if self.mode != "mpe":
            return []
        return messages.registered_parameter(self.channel, messages.MPE_ZONE_RPN, members)
