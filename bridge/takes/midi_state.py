"""What a receiver has been told so far, for a take that begins in the middle."""

from collections.abc import Iterable

from ...engine.events import Event
from ...engine.midi.active_notes import ActiveNotes
from ...engine.midi.messages import (
    BANK_CCS,
    RPN_NUMBER_CC,
    RPN_VALUE_CC,
    address_of,
    at_rest,
    channel_of,
    is_control,
    is_program_change,
    registered_parameter,
)


class MidiState:
    def __init__(self) -> None:
        self.active = ActiveNotes()
        self._chosen_rpn: dict[int, int] = {}  # By channel.
        self._rpns: dict[tuple[int, int], int] = {}  # By channel and number, the latest last.
        self._banks: dict[bytes, bytes] = {}  # Since the last program change.
        self._programs: dict[int, list[bytes]] = {}  # By channel, each behind its banks.
        self._levels: dict[bytes, bytes] = {}  # The last message of each bend, pressure and CC.

    def follow(self, events: Iterable[Event]) -> list[Event]:
        """Returns them without any that ends a note which is not on."""
        return [event for event in events if self._follow(event.message)]

    def catch_up(self) -> list[bytes]:
        """The messages that bring a new receiver to the same state."""
        rpns = (registered_parameter(*key, value) for key, value in self._rpns.items())
        settings = [message for rpn in rpns for message in rpn]
        programs = [message for each in self._programs.values() for message in each]
        return [*programs, *settings, *self._levels.values(), *self.active.note_ons]

    def _follow(self, message: bytes) -> bool:
        channel, number = channel_of(message), message[1] if is_control(message) else None
        if at_rest(message):
            self._levels[address_of(message)] = message
        elif is_program_change(message):
            self._programs[channel], self._banks = [*self._banks.values(), message], {}
        elif number in BANK_CCS:
            self._banks[address_of(message)] = message
        elif number == RPN_NUMBER_CC:
            self._chosen_rpn[channel] = message[2]
        elif number == RPN_VALUE_CC:
            key = channel, self._chosen_rpn.get(channel, 0)
            self._rpns.pop(key, None)  # An MPE zone resets bend ranges, so their order matters.
            self._rpns[key] = message[2]
        return self.active.follow(message)
