"""What a receiver holds, judged from the messages that it was sent."""

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM_CHANGE = 0x80, 0x90, 0xB0, 0xC0
SUSTAIN, ALL_NOTES_OFF = 64, 123
_PEDAL_DOWN_FROM = 64


def is_note_on(message: bytes) -> bool:
    return message[0] & 0xF0 == NOTE_ON and message[2] > 0


def is_note_off(message: bytes) -> bool:
    return message[0] & 0xF0 in (NOTE_OFF, NOTE_ON) and not is_note_on(message)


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
        return messages + [bytes([CONTROL | channel, SUSTAIN, 0]) for channel in self._pedals]

    @property
    def pedal_presses(self) -> list[bytes]:
        return list(self._pedals.values())

    @property
    def releases(self) -> list[bytes]:
        messages = [bytes([NOTE_OFF | channel, note, 0]) for channel, note in self._velocities]
        return messages + [bytes([CONTROL | channel, SUSTAIN, 0]) for channel in self._pedals]

    def follow(self, message: bytes) -> bool:
        """Take a message into account. False means that it ends a note which is not on."""
        channel = message[0] & 0x0F
        if is_note_on(message):
            self._velocities[channel, message[1]] = message[2]
        elif is_note_off(message):
            return self._velocities.pop((channel, message[1]), None) is not None
        elif message[0] & 0xF0 == CONTROL and message[1] == SUSTAIN:
            self._pedals.pop(channel, None)
            if message[2] >= _PEDAL_DOWN_FROM:
                self._pedals[channel] = message
        return True

    def release(self) -> list[bytes]:
        """The messages that silence the receiver, which count as sent."""
        messages = self.releases
        self._velocities.clear()
        self._pedals.clear()
        return messages
