"""Note names, frequencies and scales."""

import math
import re
from functools import lru_cache

KEYS = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
SCALES = {
    "chromatic": tuple(range(12)),
    "major": (0, 2, 4, 5, 7, 9, 11),
    "minor": (0, 2, 3, 5, 7, 8, 10),
    "harmonic_minor": (0, 2, 3, 5, 7, 8, 11),
    "dorian": (0, 2, 3, 5, 7, 9, 10),
    "mixolydian": (0, 2, 4, 5, 7, 9, 10),
    "major_pentatonic": (0, 2, 4, 7, 9),
    "minor_pentatonic": (0, 3, 5, 7, 10),
    "blues": (0, 3, 5, 6, 7, 10),
    "phrygian": (0, 1, 3, 5, 7, 8, 10),
    "lydian": (0, 2, 4, 6, 7, 9, 11),
    "locrian": (0, 1, 3, 5, 6, 8, 10),
    "melodic_minor": (0, 2, 3, 5, 7, 9, 11),
    "whole_tone": (0, 2, 4, 6, 8, 10),
}

_ACCIDENTALS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
_NAME = re.compile(r"([a-g])([#♯b♭]?)(-?[0-9])?")


def hz_of(pitch: float, a4_hz: float = 440.0) -> float:
    return a4_hz * math.pow(2, (pitch - 69) / 12)


def pitch_of_hz(hz: float, a4_hz: float = 440.0) -> float:
    """A MIDI note number with a fraction."""
    return 69 + 12 * math.log2(hz / a4_hz)


def note_name(note: int) -> str:
    """Middle C, note 60, is C4."""
    return f"{KEYS[note % 12]}{note // 12 - 1}"


def parse_note(text: str) -> int | None:
    """The number of a note such as `E2` or `gb3`, or None if it is not one."""
    match = _NAME.fullmatch(text.strip().lower())
    if not match or match[3] is None:
        return None
    return 12 * (int(match[3]) + 1) + KEYS.index(match[1].upper()) + _ACCIDENTALS[match[2]]


def parse_key(text: str) -> str | None:
    """The spelling in KEYS of a key such as `Gb`, or None if it is not one."""
    note = parse_note(f"{text.strip()}4")
    return None if note is None else KEYS[note % 12]


def parse_note_set(text: str) -> str | None:
    """Notes such as `g, Eb, c` in their one spelling, `C D# G`, or None if they are not notes."""
    keys = {parse_key(word) for word in re.findall(r"[^\s,;+]+", text)}
    return None if not keys or None in keys else " ".join(key for key in KEYS if key in keys)


@lru_cache(64)
def pitch_classes(key: str, scale: str) -> frozenset[int]:
    """The notes of a scale, with C as 0. One that is a set of notes is the same in every key."""
    if scale in SCALES:
        return frozenset((KEYS.index(key) + step) % 12 for step in SCALES[scale])
    return frozenset(map(KEYS.index, scale.split()))
