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
from pitchwire.engine.pipeline import Pipeline
from tests.support.sounds import noise, tone

WEIGHTS = resources.files("pitchwire.engine") / "weights.npz"


@pytest.fixture
def pipeline():
    pipeline = Pipeline(48_000)
    pipeline.configure(Settings())
    pipeline.process((tone(60, 1) + noise(1, level_db=-30))[:1500])
    return pipeline


def test_the_spectrum_is_numpys(pipeline):
    analyser = pipeline._analyser
    expected = 2 * np.abs(np.fft.rfft(analyser.history.samples[:512] * _FINE_WINDOW)[:BINS])
    assert np.sqrt(analyser.spectrum.power) == pytest.approx(expected, abs=1e-5)


def test_sixteen_bits_give_the_posterior_of_floats(pipeline):
    def layer(name, inputs):
        weight, bias = (stored[f"network.{name}.{part}"] for part in ("weight", "bias"))
        return (inputs @ weight + bias) / STEPS_PER_WEIGHT

    stored, network = np.load(WEIGHTS), pipeline._network
    first = layer("first", pipeline._analyser.extractor.features.row).clip(0)
    posterior = layer("posterior", layer("head", network.hidden).clip(0))
    expectation = pipeline._analyser.extractor.features.expectation
    concert, own, used = posterior[-3:]
    phase = complex(*(concert * expectation.note_phase + own * expectation.own_phase))
    favour = np.real(phase * np.exp(2j * np.pi * OFFSETS)) + used * expectation.used
    place = softmax(posterior[:PLACES] + np.pad(favour, (0, 2)))
    assert network.hidden[: len(first)] == pytest.approx(first, abs=0.03)
    assert network.posterior.place == pytest.approx(place, abs=0.01)


def test_the_weights_are_small():
    assert len(WEIGHTS.read_bytes()) < 2_000_000
