import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.engine.events import Note
from pitchwire.engine.rhythm.beat_finding import find_beats
from pitchwire.engine.rhythm.metre import Metre
from pitchwire.engine.rhythm.quantize import Quantize, quantized
from tests.support.rhythms import GRACE, ODE, ROW, in_beats, played, written


def taps(onsets_s):
    return [Note(at, at + 0.004, 60, 90, 261.6) for at in onsets_s]


@pytest.mark.parametrize(
    ("tune", "bpm", "metre", "pickup"),
    [(ODE, 96, "4/4", 0), (ODE, 133, "4/4", 0), (GRACE, 104, "3/4", 1), (ROW, 150, "6/8", 0)],
)
def test_a_tune_to_a_click_gives_one_tempo_its_metre_and_its_downbeat(tune, bpm, metre, pickup):
    grid, is_clear = find_beats(played(tune, bpm))
    assert is_clear
    assert (len(grid.beats_s), str(grid.metre)) == (2, metre)
    assert grid.bpm == pytest.approx(bpm, rel=0.005)
    bars = grid.position(0.7 + pickup * 60 / bpm) / grid.metre.bar_beats
    assert bars == pytest.approx(round(bars), abs=0.02)


@pytest.mark.parametrize(("tune", "drift"), [(ODE, 0.08), (GRACE, -0.08), (f"{ODE} " * 4, 0.3)])
def test_a_player_who_drifts_is_followed(tune, drift):
    notes = played(tune, drift=drift)
    grid, is_clear = find_beats(notes)
    lengths = in_beats(quantized(notes, grid, Quantize(0.25)), grid)[:, 1]
    assert is_clear
    assert lengths == pytest.approx([length for _, length, _ in written(tune)])


def test_a_given_metre_and_downbeat_are_kept():
    grid, _ = find_beats(played(ODE), Metre(5, 4), downbeat_s=1.93)
    assert grid.metre == Metre(5, 4)
    assert grid.position(1.9) == pytest.approx(5, abs=0.03)


def test_seven_eight_is_counted_in_quarter_notes():
    grid, _ = find_beats(played("A4:1.5 C5 B4:.5 G4:.5 " * 8, 110), Metre(7, 8))
    assert grid.bpm == pytest.approx(110, rel=0.005)
    assert grid.position(0.7) == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize(
    "bar",
    [
        "C4:2/3 E4:1/3 G4:2/3 A4:1/3 C5:2/3 A4:1/3 G4 ",
        "C4:2/3 C4:2/3 F4:1/3 G4:1/3 A4:1/3 G4:1/3 E4:1/3 C4:2/3 G3:1/3 ",
    ],
)
def test_neither_swing_nor_a_shuffle_is_taken_for_six_eight(bar):
    grid, _ = find_beats(played(bar * 5, 126))
    assert (round(grid.bpm), str(grid.metre)) == (126, "4/4")


@pytest.mark.parametrize("count", [0, 1, 5, 40])
def test_too_few_notes_or_random_ones_have_no_clear_pulse(count):
    grid, is_clear = find_beats(taps(np.cumsum(np.random.default_rng(1).uniform(0.1, 1, count))))
    assert not is_clear
    assert len(grid.beats_s) == 2


@settings(derandomize=True, deadline=None, database=None, max_examples=15)
@given(
    st.lists(st.sampled_from([0.005, 0.02, 0.1, 0.25, 0.5, 0.51, 3, 900]), min_size=6, max_size=12),
    st.sampled_from([None, Metre(1, 32), Metre(32, 1), Metre(3, 16), Metre(5, 8)]),
)
def test_any_notes_give_a_grid(gaps_s, metre):
    grid, _ = find_beats(taps(np.cumsum(gaps_s)), metre)
    assert grid.metre == (metre or grid.metre)
    assert 4 < grid.bpm < 999
