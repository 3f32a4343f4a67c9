import re

import numpy as np
import pytest

from pitchwire.engine import Settings
from pitchwire.engine.analysis.partials.harmonics import label, remark
from pitchwire.engine.analysis.partials.options import Options
from pitchwire.engine.analysis.partials.overview import Overview
from pitchwire.engine.analysis.partials.pursuit import Partials
from pitchwire.engine.analysis.partials.stream import PartialsFrame


def partials(hz, levels_db):
    hz = np.array(hz, float)
    return Partials(hz, 10 ** (np.array(levels_db) / 20), 0 * hz, 0 * hz + 6)


def test_each_number_goes_to_one_partial():
    found = partials([200, 215, 400, 470, 800], [-10, -30, -20, -20, -20])
    assert label(found, 200, 10).harmonic.tolist() == [1, 0, 2, 0, 4]
    assert not label(found, 0, 10).harmonic.any()


def test_a_stiff_string_keeps_its_numbers():
    numbers = np.arange(1, 25)
    found = partials(82 * numbers * np.sqrt(1 + 1e-4 * numbers**2), -numbers)
    assert found.hz[-1] / 82 > 24.5
    assert label(found, 82, 10).harmonic.tolist() == numbers.tolist()


@pytest.mark.parametrize(
    ("levels_db", "pitch_hz", "words"),
    [
        ([-10, -20, -20, -20], 100, "The fundamental is the strongest"),
        ([-30, -10, -12, -20], 100, "the fundamental is 20 dB weaker.$"),
        ([-30, -10, -30, -20], 100, "can read an octave high"),
        ([-30, -10, -30, -20], 200, "may be an octave lower"),
        ([-60, -10, -60, -20], 200, "The fundamental is the strongest"),
        ([-10, -10, -10, -10], 0, "No pitch"),
        ([-10, -10, -10, -10], 1000, "No audible partial"),
    ],
)
def test_the_remark_explains_the_octave(levels_db, pitch_hz, words):
    found = partials([100, 200, 300, 400], levels_db)
    assert re.search(words, remark(found, label(found, pitch_hz, 10)))


def test_a_long_sound_is_thinned_evenly_for_its_picture():
    overview, found = Overview(Options(Settings(), 200, 96, None, None, False)), partials([99], [0])
    labels = label(found, 100, 10)
    for index in range(10_000):
        overview.add(PartialsFrame(index, None, None, found, None, None), labels)
    assert len(overview.columns) <= 1200
    assert [column[0] for column in overview.columns] == list(range(0, 10_000, overview.stride))
