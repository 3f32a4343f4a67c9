"""Which partials are harmonics of the tracked pitch, and what that says about its octave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...structs import Doubles
from .pursuit import Partials

_LOBE_LINES = 2.5  # A weaker sinusoid this near only shapes how the stronger one swells or glides.
_SLACK = 0.2  # How far a harmonic may lie from its place, as a share of the pitch.
_STRETCH_SHARE = 0.03  # No string is stretched by more than a quarter tone at a clear harmonic.
_CLEAR_DB = 30.0  # Partials further below the strongest are not trusted to place the next.
_WEAK_DB = 10.0  # Odd harmonics this far below the strongest are worth a remark.
_HALFWAY_DB = 25.0  # Partials halfway between harmonics matter within this of the harmonics' power.


class Labels(NamedTuple):
    pitch_hz: float  # 0 if there is none.
    harmonic: NDArray[np.int64]  # For each partial: 1 is the fundamental, and 0 is no harmonic.
    stands_alone: NDArray[np.bool_]  # It is audible by itself, and not on a stronger one's flank.


def label(partials: Partials, pitch_hz: float, line_hz: float) -> Labels:
    """Each harmonic's number goes to the strongest partial near its place.

    The places are counted on from the last clear harmonic, since a string's run ever sharper.
    """
    hz, amplitude = partials.hz, partials.amplitude
    is_near = np.abs(hz[:, None] - hz) < _LOBE_LINES * line_hz
    stands_alone = (partials.smr_db > 0) & ~(is_near & (amplitude > amplitude[:, None])).any(axis=1)
    harmonic = np.zeros(len(hz), np.int64)
    if not pitch_hz or not len(hz):
        return Labels(pitch_hz, harmonic, stands_alone)
    clear = float(amplitude.max()) * 10 ** (-_CLEAR_DB / 20)
    spacing_hz, holders = pitch_hz, dict[int, int]()
    each_hz, heights = hz.tolist(), amplitude.tolist()  # Plain floats are quicker in a loop.
    for index in sorted(np.flatnonzero(stands_alone).tolist(), key=each_hz.__getitem__):
        number = round(each_hz[index] / spacing_hz)
        if not number or abs(each_hz[index] / spacing_hz - number) > _SLACK:
            continue
        if heights[index] >= heights[holders.setdefault(number, index)]:
            holders[number] = index
            is_in_tune = abs(each_hz[index] / (number * pitch_hz) - 1) < _STRETCH_SHARE
            if is_in_tune and heights[index] >= clear:
                spacing_hz = each_hz[index] / number
    harmonic[list(holders.values())] = list(holders)
    return Labels(pitch_hz, harmonic, stands_alone)


def halfway(partials: Partials, labels: Labels) -> NDArray[np.bool_]:
    """The partials that would be the first odd harmonics of a note an octave lower.

    None, unless there are several and they are strong enough to be more than noise.
    """
    if not labels.pitch_hz:
        return np.zeros(len(partials.hz), np.bool_)
    multiple = partials.hz / labels.pitch_hz
    found = labels.stands_alone & (np.abs(multiple % 1 - 0.5) < 0.05) & (multiple < 6)
    powers = partials.amplitude**2
    matter = powers[found].sum() > powers[labels.harmonic > 0].sum() * 10 ** (-_HALFWAY_DB / 10)
    return np.asarray(found & (matter and found.sum() > 1))


def remark(partials: Partials, labels: Labels) -> str:
    """What a player should know of this frame's harmonics."""
    if not labels.pitch_hz:
        return "No pitch was tracked here, so nothing is numbered. Is it in the preset's range?"
    if not labels.harmonic.any():
        return "No audible partial is a harmonic of the tracked pitch."
    if halfway(partials, labels).any():
        return (
            "There are partials halfway between the harmonics: the note may be an octave lower "
            "than it reads. Check the preset's lowest_note."
        )
    levels_db = decibels(partials.amplitude[labels.harmonic > 0] ** 2)
    level_of = dict(zip(labels.harmonic[labels.harmonic > 0].tolist(), levels_db, strict=True))
    strongest = max(level_of, key=level_of.__getitem__)
    if strongest == 1:
        return "The fundamental is the strongest partial."
    below_db = level_of[strongest] - level_of.get(1, -np.inf)
    state = f"{below_db:.0f} dB weaker" if 1 in level_of else "inaudible"
    words = f"Harmonic {strongest} is the strongest, and the fundamental is {state}."
    odd_db = max((db for number, db in level_of.items() if number % 2), default=-np.inf)
    if level_of[strongest] - odd_db >= _WEAK_DB:
        words += " All odd harmonics are weak, so such a note can read an octave high."
    return words


def decibels(power: Doubles) -> Doubles:
    return np.asarray(10 * np.log10(power + 1e-30))
