"""Chords and double stops. Each counts as one note: the voice that the ranker mostly picks."""

import numpy as np

from pitchwire.engine.timebase import FRAME_S, frames_in

from .clip import Chords, Clip, Random, Wave, pick

# In semitones over the lowest voice.
DOUBLE_STOPS = ((3,), (4,), (3,), (4,), (5,), (8,), (9,), (8,), (9,), (10,), (15,), (16,), (6,))
_TRIADS = ((4, 7), (3, 7), (5, 9), (5, 8), (3, 8), (4, 9), (4, 7, 12), (3, 7, 12), (7, 16))
_SEVENTHS = ((10, 16, 19), (11, 16, 19), (10, 15, 19), (7, 10, 16), (4, 10, 14), (7, 11, 16))
_GUITAR = (
    (7, 12, 16, 19, 24),
    (7, 12, 15, 19, 24),
    (7, 12, 16, 19),
    (7, 12, 15, 19),
    (4, 7, 12, 16),
    (4, 7, 12, 16, 24),
    (7, 12, 16),
    (7, 10, 16, 19, 24),
)
_TOGETHER_S = 0.07  # Strings that begin within this of each other are one strum.
_NAMED_S = 0.16  # A chord is named by its beginning.
_SAME = 0.6  # Semitones.


def voicings(random: Random) -> tuple[tuple[int, ...], ...]:
    """Those of one player."""
    return pick(random, (DOUBLE_STOPS, DOUBLE_STOPS, _TRIADS + _SEVENTHS, _GUITAR, _GUITAR))


def strums(notes: Wave) -> tuple[Wave, Chords]:
    """Notes that overlap, as one line whose every note is the lowest of a chord."""
    notes = notes[np.argsort(notes[:, 0])]
    groups = np.split(notes, np.flatnonzero(np.diff(notes[:, 0]) > _TOGETHER_S) + 1)
    line = np.array([(each[0, 0], each[:, 1].max(), each[:, 2].min()) for each in groups])
    line[:-1, 1] = np.minimum(line[:-1, 1], line[1:, 0])
    return line, {each[:, 2].min(): np.sort(each[:, 2])[1:] for each in groups}


def is_a_voice(pitches: Wave, lowest: float, chords: Chords) -> Wave:
    """Whether each pitch is one of the upper voices over this note."""
    apart = np.abs(pitches[..., None] - chords.get(lowest, np.zeros(0)))
    return np.asarray((apart < _SAME).any(axis=-1))


def named(clip: Clip, pitches: Wave) -> Wave:
    """The notes, with each chord under the name of the voice that these frames mostly have."""
    notes = clip.notes.copy()
    for note in notes:
        voices = np.append(note[2], clip.chords.get(note[2], ()))
        heard = pitches[max(0, int(note[0] / FRAME_S)) :][: frames_in(_NAMED_S)]
        note[2] = voices[np.argmax((np.abs(heard[:, None] - voices) < _SAME).sum(axis=0))]
    return notes
