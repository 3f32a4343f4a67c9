"""What the search needs to know of a hum: its notes, and its pitch from moment to moment."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...events import Note
from ...music import pitch_of_hz
from ...settings import Settings
from ...structs import Floats
from ...timebase import FRAME_S
from ..played_notes import TooFewNotesError, plain_transcriber
from .lines import LONGEST_REST_S

FEWEST_NOTES = 5
LONGEST_S = 30
_SHORTEST_NOTE_S = 0.06  # A shorter one is a slide or a slip, and no note of the tune.
_NARROWEST = 0.8  # Semitones. A hum with less between its notes is all on one pitch.
_STRAY = 16  # Semitones from the hum's median. Further off is a squeak or a creak.


class Hum(NamedTuple):
    # For each note:
    pitches: Floats
    lengths_s: Floats  # Up to the next note.
    energies: Floats  # As amplitudes, with 1 for the median note and any louder.
    # For each frame, from the first note to the last, with long rests shortened:
    contour: Floats  # In a rest, the pitch before it.
    is_sung: NDArray[np.bool_]
    is_onset: NDArray[np.bool_]


def analyse_hum(blocks: Iterable[Floats], rate_hz: int, settings: Settings) -> Hum:
    """It stops reading LONGEST_S after the first note."""
    engine = plain_transcriber(rate_hz, settings)
    frames: deque[NDArray[np.void]] = deque()
    notes: list[Note] = []
    heard_s = 0.0
    for block in blocks:
        engine.process(block)
        if len(engine.frames):
            frames.append(engine.frames)
        notes += engine.notes
        heard_s += len(block) / rate_hz
        if notes and heard_s > notes[0].start_s + LONGEST_S:
            break
        # Before the first note there may be an hour of silence.
        while not notes and frames and frames[0]["time_s"][-1] < heard_s - 2 * LONGEST_S:
            frames.popleft()
    engine.finish()
    return hum_of(np.concatenate([*frames, engine.frames]), notes + engine.notes)


def hum_of(frames: NDArray[np.void], notes: list[Note]) -> Hum:
    """Raises TooLittleError."""
    notes = _melody_in(notes)
    starts_s, ends_s, hz = np.array([(note.start_s, note.end_s, note.hz) for note in notes]).T
    firsts, ends = np.searchsorted(frames["time_s"], [starts_s, ends_s])
    nexts = np.minimum(np.append(firsts[1:], ends[-1]), ends + round(LONGEST_REST_S / FRAME_S))
    pitches, frame_pitches = _pitch_of(hz), _pitch_of(frames["hz"])
    contours, sung, levels_db = [], [], []
    for pitch, first, end, following in zip(pitches, firsts, ends, nexts, strict=True):
        own = slice(first, max(following, first + 1))
        is_sung = frames["voiced"][own] & (np.abs(frame_pitches[own] - pitch) < 6)
        is_sung[end - first :] = False
        contours.append(np.where(is_sung, frame_pitches[own], pitch))
        sung.append(is_sung)
        levels_db.append(frames["level_db"][own].max(initial=-120))
    counts = np.array([len(each) for each in sung])
    return Hum(
        pitches,
        (np.maximum(counts, 1) * FRAME_S).astype(np.float32),
        np.minimum(10 ** ((levels_db - np.median(levels_db)) / 20), 1).astype(np.float32),
        np.concatenate(contours),
        np.concatenate(sung),
        np.concatenate([np.arange(count) == 0 for count in counts]),
    )


def _melody_in(notes: list[Note]) -> list[Note]:
    notes = [note for note in notes if note.end_s - note.start_s >= _SHORTEST_NOTE_S]
    if notes:
        pitches = _pitch_of(np.array([note.hz for note in notes]))
        strays = np.abs(pitches - np.median(pitches)) > _STRAY
        notes = [note for note, is_stray in zip(notes, strays, strict=True) if not is_stray]
    notes = [note for note in notes if note.start_s < notes[0].start_s + LONGEST_S]
    if len(notes) < FEWEST_NOTES:
        heard = {0: "No notes were", 1: "Only 1 note was"}.get(
            len(notes), f"Only {len(notes)} notes were"
        )
        raise TooFewNotesError(
            f"{heard} heard. Hum at least {FEWEST_NOTES}; ten or more work best."
        )
    if np.ptp(_pitch_of(np.array([note.hz for note in notes]))) < _NARROWEST:
        raise TooFewNotesError("All of the notes have one pitch. Hum a part where the tune moves.")
    return notes


def _pitch_of(hz: NDArray[np.float64]) -> Floats:
    return np.array([pitch_of_hz(max(each, 1)) for each in hz.tolist()], np.float32)
