"""Which channels a mode uses, and what the receiver must be told on entering and leaving it."""

from typing import NamedTuple, Self

from ..settings import Settings
from . import messages

_MPE_MEMBERS = range(1, 16)
_DRUMS = 9  # General MIDI's channel 10, which many receivers keep for drums even in MPE.


class Routing(NamedTuple):
    mode: str
    channel: int  # For the pedal and the program, and for the notes too unless the mode is MPE.
    bend_range: int  # In semitones; 0 where no bend is sent.
    harmony_channel: int | None = None  # For harmony and drones, if they do not go with the melody.

    @classmethod
    def of(cls, settings: Settings) -> Self:
        apart = settings.harmony_channel - 1 if settings.harmony_channel else None
        if settings.midi_mode == "mpe":
            return cls("mpe", 0, settings.mpe_bend_range, apart)
        channel = settings.midi_channel - 1
        bend_range = settings.bend_range if settings.midi_mode == "bend" else 0
        return cls(settings.midi_mode, channel, bend_range, None if apart == channel else apart)

    @property
    def note_channels(self) -> list[int]:
        if self.mode != "mpe":
            return [self.channel]
        return [each for each in _MPE_MEMBERS if each not in (_DRUMS, self.harmony_channel)]

    @property
    def pedal_channels(self) -> list[int]:
        return sorted({each for each in (self.channel, self.harmony_channel) if each is not None})

    @property
    def bends_harmony(self) -> bool:
        return self.mode == "bend" and self.harmony_channel is None

    def entering(self) -> list[bytes]:
        told = self._mpe_zone(max(self.note_channels))
        for channel in self.note_channels if self.bend_range else ():
            told += messages.registered_parameter(channel, messages.BEND_RANGE_RPN, self.bend_range)
        return told

    def leaving(self) -> list[bytes]:
        return self._mpe_zone(0)

    def _mpe_zone(self, members: int) -> list[bytes]:
        if self.mode != "mpe":
            return []
        return messages.registered_parameter(self.channel, messages.MPE_ZONE_RPN, members)


def program_change(settings: Settings) -> list[bytes]:
    """What chooses the synth's sound. A bank alone chooses none."""
    if not settings.program:
        return []
    channel = Routing.of(settings).channel
    banks = zip(messages.BANK_CCS, (settings.bank, settings.sub_bank), strict=True)
    chosen = [messages.control(channel, number, bank - 1) for number, bank in banks if bank]
    return [*chosen, messages.program_change(channel, settings.program - 1)]
