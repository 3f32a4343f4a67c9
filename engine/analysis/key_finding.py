"""The key of a melody, by the method of Krumhansl and Schmuckler."""

from collections.abc import Sequence

import numpy as np

from ..events import Note
from ..music import KEYS, pitch_of_hz

# How well listeners found each semitone to fit a key (Krumhansl and Kessler, 1982).
_PROFILES = {
    "major": (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    "minor": (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
}
_FEWEST_STEPS = 5  # Fewer pitch classes fit too many keys.
_LEAST_CORRELATION = 0.6
_LATELY_S = 30.0  # Of sounding notes: a verse or so.


def find_key(notes: Sequence[Note], a4_hz: float) -> tuple[str, str] | None:
    """The key of the last of these notes, as they were played, whatever was sent for them."""
    lengths_s = np.array([note.end_s - note.start_s for note in reversed(notes)])
    lately = np.cumsum(lengths_s) - lengths_s < _LATELY_S
    played = np.array([round(pitch_of_hz(note.hz, a4_hz)) for note in reversed(notes)], int)
    return likeliest_key(played[lately].tolist(), lengths_s[lately].tolist()) if notes else None


def likeliest_key(notes: Sequence[int], lengths_s: Sequence[float]) -> tuple[str, str] | None:
    """Values for `key` and `scale`, or None if the notes point to no key."""
    played_s = np.bincount(np.mod(notes, 12), lengths_s, 12)
    is_even = played_s.min() > played_s.max() / 2
    if np.count_nonzero(played_s) < _FEWEST_STEPS or is_even:
        return None
    correlation, key, scale = max(
        (np.corrcoef(played_s, np.roll(profile, tonic))[0, 1], key, scale)
        for scale, profile in _PROFILES.items()
        for tonic, key in enumerate(KEYS)
    )
    return (key, scale) if correlation >= _LEAST_CORRELATION else None
