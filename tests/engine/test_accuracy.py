"""A small synthetic set, in rooms and noise, that guards the figures against regressions.

The budgets belong to these very clips. A new kind of training sound must draw no random number
while a plain clip is made, or the clips become others.
"""

import numpy as np
import pytest

from benchmarks.ours import hear
from benchmarks.scoring import file_figures, live_figures
from pitchwire.engine import Converter, Settings, Transcriber
from pitchwire.engine.timebase import RATE_HZ
from training.augmentation import Surroundings, augment
from training.plucking import pluck
from training.synthetic import oscillator, singer
from training.tones import string_tone

FIRST_SEED = 10**9  # The weights were fitted to none of these.
SECONDS = 10


def strings(random, seconds):
    return pluck(random, string_tone(random), 40, 76, seconds)


def trials(make, engine):
    voices = [singer(np.random.default_rng(FIRST_SEED), SECONDS)]
    found = []
    for seed in range(FIRST_SEED, FIRST_SEED + 16):
        random = np.random.default_rng(seed)
        clip = augment(random, make(random, SECONDS), Surroundings(voices, voices))
        notes = clip.notes[clip.notes[:, 0] < SECONDS - 0.1].clip(0, (SECONDS, SECONDS, 127))
        low, high = np.clip((notes[:, 2].min() - 7, notes[:, 2].max() + 7), 19, 108).astype(int)
        settings = Settings(source=clip.source, lowest_note=int(low), highest_note=int(high))
        found.append((notes, hear(engine, clip.samples, RATE_HZ, settings)[0]))
    return found


@pytest.mark.parametrize(
    ("make", "least_f60", "most_ms", "most_wrong"),
    [(oscillator, 0.83, 25, 9.5), (singer, 0.79, 42, 8), (strings, 0.9, 21, 3.5)],
)
def test_live(make, least_f60, most_ms, most_wrong):
    figures = live_figures(trials(make, Converter))
    assert figures["F60"] > least_f60
    assert figures["Median ms"] < most_ms
    assert figures["Wrong per 100"] < most_wrong


@pytest.mark.parametrize(
    ("make", "least_f", "least_with_ends"),
    [(oscillator, 0.92, 0.87), (singer, 0.95, 0.89), (strings, 0.92, 0.88)],
)
def test_files(make, least_f, least_with_ends):
    figures = file_figures(trials(make, Transcriber))
    assert figures["F"] > least_f
    assert figures["F offsets"] > least_with_ends


def test_the_measures_on_a_case_worked_by_hand():
    played = np.array([(1, 2, 60), (2, 3, 62.4), (3, 4, 64), (4, 5, 65)])
    sent = np.array([(1.02, 2, 60), (2.1, 2.5, 63), (3, 3.5, 76), (4.2, 5, 65)])
    assert live_figures([(played, sent)]) == pytest.approx(
        {"F30": 0.25, "F60": 0.25, "F150": 0.5}
        | {"Median ms": 60, "Wrong per 100": 50, "Missed per 100": 50, "Spoiled per 100": 50}
    )
    assert file_figures([(played, sent)]) == {"F": 0.25, "F offsets": 0.25}
