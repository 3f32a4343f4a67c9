"""Which notes and pedals a receiver holds, judged from the messages that it was sent."""

from .messages import (
    NOTE_OFF,
    SUSTAIN_CC,
    address_of,
    channel_of,
    control,
    is_ending,
    is_note_off,
    is_note_on,
    is_pedal,
)


class ActiveNotes:
    def __init__(self) -> None:
        self._held: dict[bytes, bytes] = {}  # By address: the note-on, or the pedal's press.

    @property
    def addresses(self) -> list[bytes]:
        return list(self._held)

    @property
    def note_ons(self) -> list[bytes]:
        """Oldest first."""
        return list(filter(is_note_on, self._held.values()))

    @property
    def pedal_presses(self) -> list[bytes]:
        return list(filter(is_pedal, self._held.values()))

    @property
    def endings(self) -> list[bytes]:
        """The messages that would silence the receiver."""
        notes = [bytes([NOTE_OFF | channel_of(each), each[1], 0]) for each in self.note_ons]
        return notes + [control(channel_of(each), SUSTAIN_CC, 0) for each in self.pedal_presses]

    def is_ended_by(self, message: bytes) -> bool:
        """Whether it lets go of something that is held."""
        return is_ending(message) and address_of(message) in self._held

    def follow(self, message: bytes) -> bool:
        """Take a message into account. False means that it ends a note which is not on."""
        if is_ending(message):
            return bool(self._held.pop(address_of(message), None)) or not is_note_off(message)
        if is_note_on(message) or is_pedal(message):
            self._held[address_of(message)] = message
        return True
