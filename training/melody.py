"""Random melodies, with how each note is joined to the one before."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .clip import Random, Wave, log_uniform, sometimes

JOINTS = ("detached", "tongued", "slurred")
_LENGTHS_S = ((0.06, 0.13), (0.11, 0.25), (0.2, 0.55), (0.5, 1.3))
_MAJOR = (0, 2, 4, 5, 7, 9, 11)
_STEP_CHANCES = np.array(
    [9, 18, 28, 11, 8, 7, 1.5, 5, 1.5, 1.5, 1, 0.5, 6, 0.3, 0.3, 0.3, 0.3, 0.3, 0.1, 0.6]
)


@dataclass
class Written:
    start_s: float
    end_s: float
    pitch: float
    level_db: float
    joint: str
    slide: float = 0.0  # A slow slide to the next note, which is part of this one (Lee).
    slide_s: float = 1.0
    is_eased: bool = False

    def slid(self, age_s: Wave) -> Wave:
        """How many semitones the slide has covered."""
        part = np.clip(1 + (self.start_s + age_s - self.end_s - 0.008) / self.slide_s, 0, 1)
        return np.asarray(self.slide * (np.sin(np.pi / 2 * part) ** 2 if self.is_eased else part))


def _notes(random: Random, low: int, high: int) -> tuple[Wave, Wave]:
    """The notes of the range, and how welcome each is: most tunes keep to a scale."""
    notes = np.arange(low, high + 1)
    is_in_scale = np.isin((notes + random.integers(12)) % 12, _MAJOR)
    return notes, np.where(is_in_scale, 1, random.choice((0.02, 0.15, 1), p=(0.45, 0.3, 0.25)))


def _step(random: Random, pitch: int, notes: Wave, welcome: Wave) -> int:
    sizes = np.abs(notes - pitch)
    chances = np.append(_STEP_CHANCES, 0)[np.minimum(sizes, len(_STEP_CHANCES))] * welcome
    chances[sizes == 0] *= 2  # Every other step goes both ways.
    return int(random.choice(notes, p=chances / chances.sum()))


def detuning(random: Random) -> float:
    """Most play at concert pitch."""
    return random.uniform(-0.5, 0.5) if random.random() < 0.25 else random.normal(0, 0.06)


def _slide_to(random: Random, note: Written, pitch: float) -> float:
    """Lengthen the note by a slide. Returns by how many seconds."""
    note.slide, note.slide_s = pitch - note.pitch, log_uniform(random, 0.08, 2.5)
    note.is_eased = random.random() < 0.5
    note.end_s += note.slide_s
    return note.slide_s


def compose(
    random: Random,
    seconds: float,
    low: int,
    high: int,
    joints: Sequence[float],
    shortest_s: float,
    long_ends: float = 0.0,
    trills: float = 0.0,
    is_slow: bool = False,
) -> list[Written]:
    """Phrases with rests between. `joints` holds the chance of each of JOINTS.

    `long_ends` is the chance that a phrase ends on a note of several seconds, and `trills` that
    it is a quick, slurred trill. `is_slow` leaves out the quick tempos.
    """
    melody: list[Written] = []
    now = 0.0 if random.random() < 0.15 else random.uniform(0.02, 0.8)
    pitch, detune = int(random.integers(low, high + 1)), detuning(random)
    notes, scatter = _notes(random, low, high), log_uniform(random, 0.03, 0.14)
    slides = 0.5 if random.random() < 0.15 else 0.0
    while now < seconds:
        tempos = (0, 0.12, 0.38, 0.5) if is_slow else (0.22, 0.3, 0.33, 0.15)
        beat_s = log_uniform(random, *_LENGTHS_S[random.choice(4, p=tempos)])
        figure = random.choice(("free", "repeat", "trill"), p=(0.84, 0.1, 0.06))
        usual, level_db = random.choice(JOINTS, p=joints), random.normal(0, 4)
        other = _step(random, pitch, *notes)
        length = int(random.integers(1, 4 + int(1.3 / beat_s)))
        if is_quick := bool(trills) and random.random() < trills:
            figure, beat_s = "trill", random.uniform(0.052, 0.11)
            other = pitch + random.choice((1, 1, 1, 2, 2)) * (1 if pitch < high - 1 else -1)
            length = int(random.integers(5, 22))
        for index in range(length):
            before = pitch
            if figure == "trill":
                pitch, other = other, pitch
            elif figure == "free" or index == 0:
                pitch = _step(random, pitch, *notes)
            joint = str(usual if random.random() < 0.75 else random.choice(JOINTS, p=joints))
            joint = "slurred" if is_quick else joint
            if index == 0 or (joint == "slurred" and pitch == before):
                joint = "tongued" if index else "detached"
            if joint == "detached" and index:
                last = melody[-1]
                last.end_s -= min(random.uniform(0.1, 0.45) * (last.end_s - last.start_s), 0.2)
            beats = 1 if is_quick else random.choice((0.5, 1, 2, 3), p=(0.08, 0.77, 0.11, 0.04))
            least_s = max(shortest_s, 5 / (440 * 2 ** ((pitch - 69) / 12)))  # Five periods.
            length_s = max(least_s, beat_s * beats) * random.uniform(0.9, 1.15)
            wobble_db = 0.6 if is_quick else 1.5 if joint == "slurred" else 2.5
            level_db = 0.85 * level_db + random.normal(0, wobble_db)
            played = pitch + detune + random.normal(0, scatter)
            can_slide = joint == "slurred" and abs(pitch - before) > 1 and beat_s > 0.15
            if can_slide and random.random() < slides:
                now += _slide_to(random, melody[-1], played)
            melody.append(Written(now, now + length_s, played, level_db, joint))
            now += length_s
        melody[-1].end_s = now = now + sometimes(random, long_ends, 1.0, 12.0)
        now += log_uniform(random, 0.06, 1.2)
    return melody
