"""The key of a melody, by the method of Krumhansl and Schmuckler."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..events import Note
from ..music import KEYS, pitch_classes, pitch_of_hz

# How well listeners found each semitone to fit a key (Krumhansl and Kessler, 1982).
_PROFILES = {
    "major": (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    "minor": (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
}
_FEWEST_STEPS = 5  # Fewer pitch classes fit too many keys.
_LEAST_CORRELATION = 0.6
_LATELY_S = 30.0  # Of sounding notes: a verse or so.
# A scale that is found will move every note that lies outside it. So the share of such notes
# counts heavily against a scale, and with too many of them there is no answer.
_OUTSIDE_COST, _MOST_OUTSIDE = 4.0, 0.15
_FEWEST_NOTES, _MANY_NOTES = 7, 24  # With fewer than many, fewer may lie outside.
_MODES = {"major": ("mixolydian",), "minor": ("dorian", "harmonic_minor")}
_MODE_COST = 0.2  # A mode must be shown by its own note.


def likeliest_key(notes: Sequence[int], lengths_s: Sequence[float]) -> tuple[str, str] | None:
    """A key and "major" or "minor", or None if the notes point to no key."""
    played_s = np.bincount(np.mod(notes, 12), lengths_s, 12)
    correlation, key, scale = max(_correlations(played_s), default=(0.0, "", ""))
    return (key, scale) if correlation >= _LEAST_CORRELATION else None


def find_key(notes: Sequence[Note], a4_hz: float) -> tuple[str, str] | None:
    """A `key` and `scale` for the last of these notes as they were played, or None."""
    lengths_s = np.array([note.end_s - note.start_s for note in reversed(notes)])
    if np.count_nonzero(lengths_s) < _FEWEST_NOTES:
        return None
    lengths_s *= np.cumsum(lengths_s) - lengths_s < _LATELY_S
    pitches = np.array([pitch_of_hz(note.hz, a4_hz) for note in reversed(notes)])
    sharpness = np.angle(lengths_s @ np.exp(2j * np.pi * pitches)) / (2 * np.pi)
    shares = np.bincount(np.round(pitches - sharpness).astype(int) % 12, lengths_s, 12)
    shares = shares / shares.sum()
    most_outside = _MOST_OUTSIDE * min(len(notes) / _MANY_NOTES, 1)
    fits = []
    for correlation, key, plain in _correlations(shares):
        for scale in (plain, *_MODES[plain]):
            outside = 1 - shares[list(pitch_classes(key, scale))].sum()
            cost = _OUTSIDE_COST * outside + _MODE_COST * (scale != plain)
            if outside <= most_outside:
                fits.append((correlation - cost, key, scale))
    return max(fits)[1:] if fits else None


def _correlations(played: NDArray[np.number]) -> Iterator[tuple[float, str, str]]:
    """For each key, unless too few notes were played, or all twelve alike."""
    is_even = played.min() > played.max() / 2
    if np.count_nonzero(played) >= _FEWEST_STEPS and not is_even:
        for scale, profile in _PROFILES.items():
            for tonic, key in enumerate(KEYS):
                yield float(np.corrcoef(played, np.roll(profile, tonic))[0, 1]), key, scale
