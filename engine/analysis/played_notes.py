"""A sound's notes as they were played, each with its own frames."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..events import Note
from ..frame import NO_NOTE, Frame
from ..music import pitch_of_hz
from ..settings import Settings
from ..transcriber import Transcriber


class TooFewNotesError(ValueError):
    """Too little was played to go by. The message is for the player."""


class PlayedNote(NamedTuple):
    start_s: float
    length_s: float
    pitches: NDArray[np.float64]  # For each frame until it slides away, with A4 at 440 Hz.
    peak_db: float  # Of its attack, which is what sets its velocity.


class Transcript(NamedTuple):
    frames: NDArray[np.void]
    notes: list[PlayedNote]  # Those that ended in it.


_STRAY = 2.5  # Semitones. A frame so far from its note is a slip of the octave.


def plain_transcriber(rate_hz: int, settings: Settings) -> Transcriber:
    """With no scale and no bend, either of which would join neighbouring notes."""
    return Transcriber(rate_hz, replace(settings, scale="chromatic", midi_mode="notes"))


def transcribe(
    blocks: Iterable[NDArray[np.float32]], rate_hz: int, settings: Settings
) -> Iterator[Transcript]:
    """It keeps only the frames of the note that is sounding, so a file may be of any length."""
    engine = plain_transcriber(rate_hz, settings)
    kept = Frame.zeros(0)
    for _ in _feed(engine, blocks):
        kept = np.concatenate([kept, engine.frames])
        notes = (_played(note, kept, rate_hz) for note in engine.notes)
        yield Transcript(engine.frames, [note for note in notes if note])
        if len(rests := np.flatnonzero(kept["note"] == NO_NOTE)):
            kept = kept[rests[-1] :]
        if engine.notes:
            kept = kept[kept["sample"] >= round(engine.notes[-1].end_s * rate_hz)]


def _feed(engine: Transcriber, blocks: Iterable[NDArray[np.float32]]) -> Iterator[object]:
    yield from map(engine.process, blocks)
    yield engine.finish()


def _played(note: Note, frames: NDArray[np.void], rate_hz: int) -> PlayedNote | None:
    edges = [round(time_s * rate_hz) for time_s in (note.start_s, note.end_s - note.transition_s)]
    first, end = np.searchsorted(frames["sample"], edges)
    own = frames[first:end]
    semitones = 12 * np.log2(np.maximum(own["hz"], 1) / note.hz)
    sure = np.flatnonzero(own["voiced"] & (np.abs(semitones) < _STRAY))
    if not len(sure):
        return None
    pitches = np.interp(np.arange(sure[0], sure[-1] + 1), sure, semitones[sure])
    pitches += pitch_of_hz(note.hz)
    return PlayedNote(note.start_s, note.end_s - note.start_s, pitches, float(own[0]["peak_db"]))
