"""What a score says of the instrument that a preset is for."""

from typing import NamedTuple

from .clefs import ALTO, BASS, HIGH_TREBLE, LOW_BASS, LOW_TREBLE, TREBLE, Clef


class Instrument(NamedTuple):
    name: str
    program: int = 0  # General MIDI's, from 1, for a score to be played back with. 0 for none.
    clefs: tuple[Clef, ...] = (TREBLE, BASS)


_MELODY, _VOICE = Instrument("Melody"), Instrument("Voice", 54)
_OF_PRESETS = {
    "": _MELODY,
    "default": _MELODY,
    "tuner": _MELODY,
    "bass": Instrument("Bass", 34, (LOW_BASS,)),
    "bassoon": Instrument("Bassoon", 71, (BASS,)),
    "cello": Instrument("Cello", 43, (BASS,)),
    "clarinet": Instrument("Clarinet", 72, (TREBLE,)),
    "flute": Instrument("Flute", 74, (TREBLE,)),
    "guitar": Instrument("Guitar", 26, (LOW_TREBLE,)),
    "harmonica": Instrument("Harmonica", 23, (TREBLE,)),
    "horn": Instrument("Horn", 61),
    "mallets": Instrument("Mallets", 13),
    "mandolin": Instrument("Mandolin", 26, (TREBLE,)),
    "oboe": Instrument("Oboe", 69, (TREBLE,)),
    "piano": Instrument("Piano", 1),
    "recorder": Instrument("Recorder", 75, (TREBLE, HIGH_TREBLE)),
    "saxophone": Instrument("Saxophone", 66, (TREBLE, LOW_TREBLE)),
    "speech": _VOICE,
    "trombone": Instrument("Trombone", 58, (BASS,)),
    "trumpet": Instrument("Trumpet", 57, (TREBLE,)),
    "tuba": Instrument("Tuba", 59, (BASS,)),
    "tuned-voice": _VOICE,
    "ukulele": Instrument("Ukulele", 25, (TREBLE,)),
    "viola": Instrument("Viola", 42, (ALTO, TREBLE)),
    "violin": Instrument("Violin", 41, (TREBLE,)),
    "voice": _VOICE,
    "whistle": Instrument("Whistle", 79, (TREBLE, HIGH_TREBLE)),
}


def instrument_of(preset: str) -> Instrument:
    """A user's own preset keeps its name, and is read as the instrument that it mentions."""
    if preset in _OF_PRESETS:
        return _OF_PRESETS[preset]
    words = "".join(each if each.isalpha() else " " for each in preset.lower()).split()
    known = next((_OF_PRESETS[word] for word in words if word in _OF_PRESETS), _MELODY)
    return known._replace(name=preset)
