"""What a receiver holds, judged from the messages that it was sent."""

from .kinds import (
    CONTROL,
    NOTE_OFF,
    NOTE_ON,
    SWITCH_ON_FROM,
    channel_of,
    is_note_off,
    is_note_on,
    is_pedal,
)
from .messages import SUSTAIN_CC


def is_ending(message: bytes) -> bool:
    """Whether it lets go of a key or a pedal."""
    return is_note_off(message) or (is_pedal(message) and message[2] < SWITCH_ON_FROM)


class Sounding:
    """The notes that are on, oldest first, and the sustain pedals that are down."""

    def __init__(self) -> None:
        self._velocities: dict[tuple[int, int], int] = {}  # By channel and note.
        self._pedals: dict[int, bytes] = {}  # The message that pressed it, by channel.

    @property
    def newest(self) -> tuple[int, int] | None:
        """The number and velocity of the last note to start, of those that are on."""
        for (_, note), velocity in reversed(self._velocities.items()):
            return note, velocity
        return None

    @property
    def note_ons(self) -> list[bytes]:
        held = self._velocities.items()
        return [bytes([NOTE_ON | channel, note, velocity]) for (channel, note), velocity in held]

    @property
    def endings(self) -> list[bytes]:
        """The messages that would silence the receiver."""
        messages = [bytes([NOTE_OFF | channel, note, 0]) for channel, note in self._velocities]
        return messages + [bytes([CONTROL | channel, SUSTAIN_CC, 0]) for channel in self._pedals]

    @property
    def pedal_presses(self) -> list[bytes]:
        return list(self._pedals.values())

    def follow(self, message: bytes) -> bool:
        """Take a message into account. False means that it ends a note which is not on."""
        channel = channel_of(message)
        if is_note_on(message):
            self._velocities[channel, message[1]] = message[2]
        elif is_note_off(message):
            return self._velocities.pop((channel, message[1]), None) is not None
        elif is_pedal(message):
            self._pedals.pop(channel, None)
            if message[2] >= SWITCH_ON_FROM:
                self._pedals[channel] = message
        return True

    def release(self) -> list[bytes]:
        """The messages that silence the receiver, which count as sent."""
        messages = self.endings
        self._velocities.clear()
        self._pedals.clear()
        return messages
