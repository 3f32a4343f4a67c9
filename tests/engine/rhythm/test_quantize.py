from itertools import pairwise

import numpy as np
import pytest

from pitchwire.engine.parameter import ParameterError
from pitchwire.engine.rhythm.grid import BeatGrid
from pitchwire.engine.rhythm.metre import Metre
from pitchwire.engine.rhythm.quantize import Quantize, beats_in, quantized
from tests.support.rhythms import in_beats, played

GRID = BeatGrid.steady(100, downbeat_s=0.7)


def moved(tune, how, grid=GRID, **playing):
    return in_beats(quantized(played(tune, **playing), grid, how), grid)


@pytest.mark.parametrize(("value", "beats"), [("1/4", 1), ("16", 0.25), (" 1/8T", 1 / 3)])
def test_note_values(value, beats):
    assert beats_in(value) == pytest.approx(beats)


@pytest.mark.parametrize("held", [0.82, 1])
def test_notes_get_their_lengths_and_rests_stay(held):
    found = moved("C4:2 D4:.5 -:.5 E4 F4:3 - G4:4", Quantize(0.25), held=held)
    assert found == pytest.approx(np.array([[0, 2], [2, 0.5], [3, 1], [4, 3], [8, 4]]))


def test_strength_goes_part_of_the_way():
    found = moved("-:.2 C4:.7 D4", Quantize(1, strength=75), jitter_s=0)
    assert found[:, 0] == pytest.approx([0.05, 0.975])


def test_swing_delays_every_second_line_and_can_be_undone():
    how = Quantize(0.5, swing=65)
    starts = moved("C4:.55 D4:.45 E4:.7 F4:.3 G4", how)[:, 0]
    assert starts == pytest.approx([0, 0.65, 1, 1.65, 2])
    assert list(map(how.straightened, starts)) == pytest.approx([0, 0.5, 1, 1.5, 2])


def test_a_grace_note_stays_before_its_main_note():
    found = moved("C4:.92 F4:.09 G4", Quantize(0.25), jitter_s=0, held=1)
    assert found[2, 0] == pytest.approx(1)
    assert 0.85 < found[1, 0] < 0.95
    assert all(a.sum() <= b[0] + 1e-9 for a, b in pairwise(found))


def test_the_lines_start_afresh_in_each_bar_of_an_odd_metre():
    grid = BeatGrid.steady(100, Metre(7, 8), 0.7)
    assert moved("C4:3.5 D4 E4", Quantize(1), grid)[:, 0] == pytest.approx([0, 3.5, 4.5])


def test_triplets_cannot_swing():
    with pytest.raises(ParameterError, match="1/8 or 1/16"):
        Quantize(beats_in("1/8t"), swing=60)
