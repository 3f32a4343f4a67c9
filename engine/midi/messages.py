"""MIDI messages as bytes. Channels count from 0."""

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM_CHANGE, PRESSURE, BEND = 0x80, 0x90, 0xB0, 0xC0, 0xD0, 0xE0
SUSTAIN_CC, MPE_BRIGHTNESS_CC, ALL_NOTES_OFF_CC = 64, 74, 123
SWITCH_ON_FROM = 64  # MIDI reads a pedal or a switch as down from this value.
BANK_CCS = 0, 32
RPN_GROUP_CC, RPN_NUMBER_CC, RPN_VALUE_CC = 101, 100, 6
NULL_RPN = (RPN_GROUP_CC, 127), (RPN_NUMBER_CC, 127)
BEND_RANGE_RPN, MPE_ZONE_RPN = 0, 6
BEND_CENTRE = 8192
_RELEASE_VELOCITY = 64
# Volume and expression rest at full. Balance, pan and the sound controllers rest in the middle.
_RESTING_VALUES = {7: 127, 11: 127} | dict.fromkeys((8, 10, *range(70, 80)), 64)
# Bank select, data entry, RPNs and channel modes are commands, and have no position to rest in.
COMMAND_CCS = {*BANK_CCS, 6, 38, *range(96, 102), *range(120, 128)}


def note_on(channel: int, number: int, velocity: int) -> bytes:
    return bytes((NOTE_ON | channel, number, velocity))


def note_off(channel: int, number: int) -> bytes:
    return bytes((NOTE_OFF | channel, number, _RELEASE_VELOCITY))


def control(channel: int, number: int, value: int) -> bytes:
    return bytes((CONTROL | channel, number, value))


def pressure(channel: int, value: int) -> bytes:
    return bytes((PRESSURE | channel, value))


def bend(channel: int, value: int) -> bytes:
    return bytes((BEND | channel, value & 0x7F, value >> 7))


def program_change(channel: int, number: int) -> bytes:
    return bytes((PROGRAM_CHANGE | channel, number))


def registered_parameter(channel: int, number: int, value: int) -> list[bytes]:
    """It ends with the null RPN, so that a stray data entry changes nothing.

    It has no fine value (CC 38), after which JUCE would read a bend range of 48 as 6,144.
    """
    steps = (RPN_GROUP_CC, 0), (RPN_NUMBER_CC, number), (RPN_VALUE_CC, value), *NULL_RPN
    return [control(channel, *step) for step in steps]


def on_channel(message: bytes, channel: int) -> bytes:
    return bytes([kind_of(message) | channel]) + message[1:]


def kind_of(message: bytes) -> int:
    return message[0] & 0xF0


def channel_of(message: bytes) -> int:
    return message[0] & 0x0F


def is_note_on(message: bytes) -> bool:
    return kind_of(message) == NOTE_ON and message[2] > 0


def is_note_off(message: bytes) -> bool:
    return kind_of(message) in (NOTE_OFF, NOTE_ON) and not is_note_on(message)


def is_control(message: bytes) -> bool:
    return len(message) == 3 and kind_of(message) == CONTROL


def is_registered_parameter(message: bytes) -> bool:
    return is_control(message) and message[1] in (RPN_GROUP_CC, RPN_NUMBER_CC, RPN_VALUE_CC)


def is_program_change(message: bytes) -> bool:
    return len(message) == 2 and kind_of(message) == PROGRAM_CHANGE


def is_pedal(message: bytes) -> bool:
    return is_control(message) and message[1] == SUSTAIN_CC


def is_all_notes_off(message: bytes) -> bool:
    return is_control(message) and message[1] == ALL_NOTES_OFF_CC


def is_ending(message: bytes) -> bool:
    """Whether it lets go of a note or a pedal. Half a pedal may still hold notes."""
    return is_note_off(message) or (is_pedal(message) and not message[2])


def is_reset(message: bytes) -> bool:
    """Whether it puts a controller to rest. Lifting the pedal does."""
    return message == at_rest(message)


def address_of(message: bytes) -> bytes:
    """What it sets in a receiver: one note or one controller, on one channel."""
    if kind_of(message) == NOTE_OFF:
        return bytes((NOTE_ON | channel_of(message), message[1]))
    return message[:1] if kind_of(message) in (BEND, PRESSURE) else message[:2]


def at_rest(message: bytes) -> bytes | None:
    """The message that puts this one's controller to rest, if it moves one."""
    kind, channel = kind_of(message), channel_of(message)
    if kind == BEND:
        return bend(channel, BEND_CENTRE)
    if kind == PRESSURE:
        return pressure(channel, 0)
    if kind == CONTROL and message[1] not in COMMAND_CCS:
        return control(channel, message[1], _RESTING_VALUES.get(message[1], 0))
    return None
