"""What kind a MIDI message is. The engine has the functions that make them."""

from ...engine.midi.messages import SUSTAIN_CC

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM_CHANGE, PRESSURE, BEND = 0x80, 0x90, 0xB0, 0xC0, 0xD0, 0xE0
ALL_NOTES_OFF_CC = 123
SWITCH_ON_FROM = 64  # MIDI reads a pedal or a switch as down from this value.


def kind_of(message: bytes) -> int:
    return message[0] & 0xF0


def channel_of(message: bytes) -> int:
    """From 0."""
    return message[0] & 0x0F


def is_note_on(message: bytes) -> bool:
    return kind_of(message) == NOTE_ON and message[2] > 0


def is_note_off(message: bytes) -> bool:
    return kind_of(message) in (NOTE_OFF, NOTE_ON) and not is_note_on(message)


def is_control(message: bytes) -> bool:
    return len(message) == 3 and kind_of(message) == CONTROL


def is_pedal(message: bytes) -> bool:
    return is_control(message) and message[1] == SUSTAIN_CC


def is_program_change(message: bytes) -> bool:
    return len(message) == 2 and kind_of(message) == PROGRAM_CHANGE
