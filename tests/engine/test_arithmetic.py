"""The kernels' own arithmetic against numpy's, and the networks against PyTorch's."""

from importlib import resources
from pathlib import Path

import numba
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks
from scipy.special import softmax

from pitchwire.engine import Settings
from pitchwire.engine.dsp.peaks import next_peak
from pitchwire.engine.dsp.spectrum import _FINE_WINDOW, BINS
from pitchwire.engine.frame import Frame
from pitchwire.engine.nn.dense import STEPS_PER_WEIGHT
from pitchwire.engine.notes.features import NoteFeatures
from pitchwire.engine.notes.network import ELSEWHERE, SILENT, Posterior
from pitchwire.engine.offline.backward_pass import SmoothedPosterior
from pitchwire.engine.offline.look_ahead import LookAhead
from pitchwire.engine.pipeline import Pipeline
from pitchwire.engine.pitch.autocorrelation import KEPT_FRAMES, LONG_HOPS
from pitchwire.engine.structs import Vector
from pitchwire.engine.timebase import HOP
from pitchwire.engine.weights import shipped_weights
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


def correlation(samples, lag, window):
    now, then = samples[:window].astype(float), samples[lag : lag + window].astype(float)
    return now @ then / np.sqrt((now @ now) * (then @ then))


@pytest.mark.parametrize("lowest_note", [21, 40, 55, 72])
def test_the_correlations_are_numpys_and_leave_nothing_beyond_a_range_that_grows(lowest_note):
    pipeline = Pipeline(48_000)
    pipeline.configure(Settings(lowest_note=lowest_note))
    pipeline.process(tone(60, 0.2) + noise(0.2, level_db=-30))
    analyser = pipeline._analyser
    correlator, samples = analyser.correlator, analyser.correlator.history.samples
    lags, steady_lags = correlator.lags, analyser.candidates.longest
    hops = [1 if lag < HOP // 2 else max(2, lag // HOP + 1) for lag in range(lags)]
    quick = [correlation(samples, lag, count * HOP) for lag, count in enumerate(hops)]
    steady = [correlation(samples, lag, LONG_HOPS * HOP) for lag in range(steady_lags)]
    assert analyser.yin.steady[:steady_lags] == pytest.approx(steady, abs=1e-3)
    pipeline.configure(Settings(lowest_note=21))
    newest = correlator.quick[correlator.frames % KEPT_FRAMES]
    assert newest[:lags] == pytest.approx(quick, abs=1e-3)
    assert not newest[lags:].any()


def test_the_peaks_are_scipys():
    compiled, random = numba.njit(next_peak), np.random.default_rng(0)
    for _ in range(300):
        row = gaussian_filter1d(random.standard_normal(200), random.uniform(0.5, 9)).astype("f")
        first, last = sorted(random.integers(1, 180, 2))
        peaks = [each for each in find_peaks(row, 0.1)[0] if first <= each < last]
        assert compiled(row, first, last, 0.1) == min(peaks, default=last)


def test_a_vector_has_no_gaps():
    for kind in Vector.__subclasses__():
        sizes = [kind.dtype[name].itemsize for name in kind.__annotations__]
        assert sum(sizes) == 4 * kind.width


def test_the_ranker_in_sixteen_bits_gives_the_chances_of_floats(pipeline):
    def layer(name, inputs):
        weight, bias = (stored[f"ranker.{name}.{part}"] for part in ("weight", "bias"))
        return (inputs @ weight + bias) / STEPS_PER_WEIGHT

    stored, ranking = np.load(WEIGHTS), pipeline._analyser.ranking
    count = pipeline._analyser.candidates.count
    scores = layer("score", layer("second", layer("first", ranking.rows[:count]).clip(0)).clip(0))
    assert ranking.chances[: count + 1] == pytest.approx(softmax(np.append(scores, 0)), abs=0.01)


@pytest.fixture
def example():
    """Six seconds of features, and what PyTorch made of them. `training.example` stores it."""
    stored = dict(np.load(Path(__file__).with_name("pytorch_example.npz")))
    features = NoteFeatures.zeros(len(stored["features"]))
    features["row"] = stored["features"] / stored["steps"]
    return features, stored


def chances(rows, kind):
    silent = rows[:, kind.columns("offsets")][:, SILENT:]
    return np.hstack([silent, rows[:, kind.columns("octave")]])


def test_the_live_network_gives_what_pytorchs_does_over_a_whole_clip(example):
    (features, expected), rows = example, []
    look_ahead = LookAhead(shipped_weights(), Settings())
    for index in range(len(features)):
        look_ahead.add(Frame.zeros(1), features[index : index + 1], is_last=True)()
        look_ahead.take()
        rows.append(look_ahead._network.posterior.row.copy())
    rows = np.array(rows)
    offsets = rows[:, :ELSEWHERE] / rows[:, :ELSEWHERE].sum(axis=1, keepdims=True)
    assert np.abs(chances(rows, Posterior) - expected["live"]).max() < 0.03
    assert np.abs(offsets - expected["offsets"]).max() < 0.03
    assert np.abs(rows[:, Posterior.columns("age_if_near")] - expected["ages"]).max() < 0.03
    assert np.abs(rows[:, Posterior.columns("rise")] - expected["rise"]).max() < 0.03


def test_the_backward_network_gives_what_pytorchs_does_over_a_whole_clip(example):
    features, expected = example
    decide = LookAhead(shipped_weights(), Settings()).add(
        Frame.zeros(len(features)), features, True
    )
    decide()
    rows = decide.args[-2]["row"]
    assert np.abs(chances(rows, SmoothedPosterior) - expected["smoothed"]).max() < 0.03
    assert np.abs(rows[:, SmoothedPosterior.columns("onset")].T - expected["onset"]).max() < 0.03


def test_the_weights_are_small():
    assert len(WEIGHTS.read_bytes()) < 2_000_000
