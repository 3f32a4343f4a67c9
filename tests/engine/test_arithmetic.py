"""The kernels' own FFT and dense layers against numpy's."""

from importlib import resources

import numpy as np
import pytest
from scipy.special import softmax

from pitchwire.engine import Settings
from pitchwire.engine.dsp.spectrum import _FINE_WINDOW, BINS
from pitchwire.engine.nn.dense import STEPS_PER_WEIGHT
from pitchwire.engine.notes.network import PLACES
from pitchwire.engine.notes.tonality import OFFSETS
from pitchwire.engine.pipeline import Hearing
from tests.support.sounds import noise, tone

WEIGHTS = resources.files("pitchwire.engine") / "weights.npz"


@pytest.fixture
def hearing():
    hearing = Hearing(48_000)
    hearing.tune(Settings())
    hearing.listen((tone(60, 1) + noise(1, level_db=-30))[:1500])
    return hearing


def test_the_spectrum_is_numpys(hearing):
    ear = hearing._ear[0]
    expected = 2 * np.abs(np.fft.rfft(ear["history"]["samples"][:512] * _FINE_WINDOW)[:BINS])
    assert np.sqrt(ear["spectrum"]["power"]) == pytest.approx(expected, abs=1e-5)


def test_sixteen_bits_give_the_verdict_of_floats(hearing):
    def layer(name, inputs):
        weight, bias = (stored[f"network.{name}.{part}"] for part in ("weight", "bias"))
        return (inputs @ weight + bias) / STEPS_PER_WEIGHT

    stored, network = np.load(WEIGHTS), hearing._network[0]
    first = layer("first", hearing._ear[0]["onsets"]["evidence"]["row"]).clip(0)
    verdict = layer("verdict", layer("head", network["trace"]).clip(0))
    expectation = hearing._ear[0]["onsets"]["evidence"]["expectation"]
    keys, own, used = verdict[-3:]
    phase = complex(*(keys * expectation["key_phase"] + own * expectation["own_phase"]))
    favour = np.real(phase * np.exp(2j * np.pi * OFFSETS)) + used * expectation["used"]
    place = softmax(verdict[:PLACES] + np.pad(favour, (0, 2)))
    assert network["trace"][: len(first)] == pytest.approx(first, abs=0.03)
    assert network["verdict"]["place"] == pytest.approx(place, abs=0.01)


def test_the_weights_are_small():
    assert len(WEIGHTS.read_bytes()) < 2_000_000
