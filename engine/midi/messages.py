"""MIDI messages as bytes. Channels count from 0."""

SUSTAIN_CC, MPE_BRIGHTNESS_CC = 64, 74
BEND_RANGE_RPN, MPE_ZONE_RPN = 0, 6
BEND_CENTRE = 8192
_RELEASE_VELOCITY = 64


def note_on(channel: int, number: int, velocity: int) -> bytes:
    return bytes((0x90 | channel, number, velocity))


def note_off(channel: int, number: int) -> bytes:
    return bytes((0x80 | channel, number, _RELEASE_VELOCITY))


def control(channel: int, number: int, value: int) -> bytes:
    return bytes((0xB0 | channel, number, value))


def pressure(channel: int, value: int) -> bytes:
    return bytes((0xD0 | channel, value))


def bend(channel: int, value: int) -> bytes:
    return bytes((0xE0 | channel, value & 0x7F, value >> 7))


def registered_parameter(channel: int, number: int, value: int) -> list[bytes]:
    """It ends with the null RPN, so that a stray data entry changes nothing."""
    steps = ((101, 0), (100, number), (6, value), (38, 0), (101, 127), (100, 127))
    return [control(channel, *step) for step in steps]
