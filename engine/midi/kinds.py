"""What kind a MIDI message is. The engine has the functions that make them."""

from .messages import (
    BEND,
    CONTROL,
    NOTE_OFF,
    NOTE_ON,
    PRESSURE,
    PROGRAM_CHANGE,
    SWITCH_ON_FROM,
    address_of,
    at_rest,
    channel_of,
    is_pedal,
    kind_of,
)

__all__ = [
    "ALL_NOTES_OFF_CC",
    "BEND",
    "CONTROL",
    "NOTE_OFF",
    "NOTE_ON",
    "PRESSURE",
    "SWITCH_ON_FROM",
    "address_of",
    "channel_of",
    "is_all_notes_off",
    "is_control",
    "is_note_off",
    "is_note_on",
    "is_pedal",
    "is_program_change",
    "is_reset",
    "kind_of",
]

ALL_NOTES_OFF_CC = 123


def is_note_on(message: bytes) -> bool:
    return kind_of(message) == NOTE_ON and message[2] > 0


def is_note_off(message: bytes) -> bool:
    return kind_of(message) in (NOTE_OFF, NOTE_ON) and not is_note_on(message)


def is_control(message: bytes) -> bool:
    return len(message) == 3 and kind_of(message) == CONTROL


def is_all_notes_off(message: bytes) -> bool:
    return is_control(message) and message[1] == ALL_NOTES_OFF_CC


def is_reset(message: bytes) -> bool:
    """Whether it puts a controller to rest. Lifting the pedal does."""
    return message == at_rest(message)


def is_program_change(message: bytes) -> bool:
    return len(message) == 2 and kind_of(message) == PROGRAM_CHANGE
