"""Takes the place of RtMidi's binding, since Wine has no MIDI port. It writes to a file."""

import os
from pathlib import Path

WINMM = 4


class RtMidiError(Exception):
    pass


def get_compiled_apis():
    return [WINMM]


get_compiled_api = get_compiled_apis


class MidiIn:
    names = ()

    def __init__(self, *_, **__):
        pass

    set_error_callback = ignore_types = open_port = close_port = delete = __init__

    def get_port_count(self):
        return len(self.names)

    def get_port_name(self, number, *_):
        return self.names[number]


class MidiOut(MidiIn):
    names = ("Microsoft GS Wavetable Synth 0", "loopMIDI Port 1")

    def send_message(self, message):
        with Path(os.environ["MIDI_STAND_IN"]).open("a") as file:
            print(bytes(message).hex(), file=file)
