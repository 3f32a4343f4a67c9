"""What a synth's controllers stand at, after the messages that it was sent."""

import mido

# From the MIDI 1.0 specification, and its recommended practice for "reset all controllers".
RESTING = {"pitchwheel": 0, "aftertouch": 0, 1: 0, 2: 0, 7: 127, 11: 127, 64: 0, 74: 64}


def controller_of(data):
    """Its channel and name, and its value, or None for a message that moves none."""
    message = mido.Message.from_bytes(data)
    name = getattr(message, "control", message.type)
    if name not in RESTING:
        return None
    return (message.channel, name), message.pitch if name == "pitchwheel" else message.value


def off_rest(messages):
    """The channel and name of each controller that is not at rest, with its value."""
    values = dict(filter(None, map(controller_of, messages)))
    return {key: value for key, value in values.items() if value != RESTING[key[1]]}
