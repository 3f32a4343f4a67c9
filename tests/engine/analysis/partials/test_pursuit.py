import numpy as np
import pytest

from pitchwire.engine.analysis.partials.masking import quiet_db_spl
from pitchwire.engine.analysis.partials.pursuit import Pursuit
from pitchwire.engine.analysis.partials.stream import take_apart
from tests.support.sounds import RATE_HZ, noise, tone


def frame_of(pursuit, *sines):
    """Each sine is a frequency and a level in dBFS, with a phase of 1 at the frame's middle."""
    time_s = (np.arange(pursuit.size) - pursuit.hop) / pursuit.rate_hz
    return sum(10 ** (db / 20) * np.cos(2 * np.pi * hz * time_s + 1) for hz, db in sines)


def partials_of(*sines, rate_hz=RATE_HZ, frame_s=0.064, listening_db=96, most=200):
    pursuit = Pursuit(rate_hz, frame_s, listening_db)
    spectrum = pursuit.spectrum(frame_of(pursuit, *sines))
    return pursuit.partials(spectrum, pursuit.threshold(spectrum), most)


@pytest.mark.parametrize("rate_hz", [8_000, 44_100, 192_000])
@pytest.mark.parametrize("hz", [110.3, 997.0, 3_900.0])
def test_a_sine_is_measured(rate_hz, hz):
    found = partials_of((hz, -20), rate_hz=rate_hz)
    assert found.hz[0] == pytest.approx(hz, abs=0.05)
    assert found.amplitude[0] == pytest.approx(0.1, rel=0.005)
    assert found.phase_rad[0] == pytest.approx(1, abs=0.01)
    assert found.amplitude[1:].sum() < 0.001


@pytest.mark.parametrize("frame_s", [0.016, 0.024, 0.064])
def test_side_lobes_of_a_loud_tone_are_not_chased(frame_s):
    for hz in np.geomspace(400, 4000, 40):
        found = partials_of((hz, -1), frame_s=frame_s)
        assert found.hz[0] == pytest.approx(hz, abs=1)
        assert len(found.hz) < 6


def test_a_weak_tone_is_masked_beside_a_loud_one_but_not_far_from_it():
    found = partials_of((1000, -10), (1150, -50), (6000, -50))
    assert sorted(found.hz.round()) == [1000, 6000]


def test_the_highest_signal_to_mask_ratio_comes_first_and_not_the_loudest():
    assert partials_of((300, -10), (5000, -40), most=1).hz == pytest.approx([5000], abs=1)


def test_a_tone_masks_as_model_1_says():
    pursuit = Pursuit(32_000, 0.064, 96)
    threshold = pursuit.threshold(pursuit.spectrum(frame_of(pursuit, (1000, -26))))
    # 70 dB SPL at 8.51 Bark. 860 Hz is 0.94 Bark below that, and 1370 Hz is 2.08 above.
    at_tone_db = 70 - 1.525 - 0.275 * 8.51 - 4.5
    wanted_db = at_tone_db - np.array([0.94 * (0.4 * 70 + 6), 0, 17 + 1.08 * (17 - 0.15 * 70)])
    found_db = np.interp([860, 1000, 1370], pursuit.hz, 96 + 10 * np.log10(threshold))
    assert found_db == pytest.approx(wanted_db, abs=0.5)


@pytest.mark.parametrize("listening_db", [60, 96])
def test_the_listening_level_decides_what_is_too_quiet(listening_db):
    edge_db = quiet_db_spl(np.array(1000.0)) - listening_db
    assert len(partials_of((1000, edge_db + 3), listening_db=listening_db).hz) == 1
    assert len(partials_of((1000, edge_db - 3), listening_db=listening_db).hz) == 0


def test_nothing_audible_is_left_in_the_true_residual():
    pursuit = Pursuit(RATE_HZ, 0.032, 96)
    samples = (tone(57, 0.2) + noise(0.2, level_db=-50))[2000 : 2000 + pursuit.size]
    spectrum = pursuit.spectrum(samples)
    threshold = pursuit.threshold(spectrum)
    found = pursuit.partials(spectrum, threshold, 1000)
    assert 4 < len(found.hz) < 1000
    time_s = (np.arange(pursuit.size) - pursuit.hop)[:, None] / RATE_HZ
    sound = np.cos(2 * np.pi * found.hz * time_s + found.phase_rad) @ found.amplitude
    assert pursuit.sound(found) == pytest.approx(sound * np.hanning(pursuit.size + 1)[:-1])
    assert not len(pursuit.partials(pursuit.spectrum(samples - sound), 1.05 * threshold, 10).hz)


@pytest.mark.parametrize("length", [1, 767, 768, 769, 1536, 5000])
def test_every_sample_comes_out_once_whatever_the_blocks(length):
    pursuit, samples = Pursuit(RATE_HZ, 0.032, 96), tone(60, 0.2)[500 : 500 + length]
    copies = []
    for count in (1, 7):
        frames = list(take_apart(np.array_split(samples, count), pursuit, 20))
        assert np.array_equal(np.concatenate([frame.original for frame in frames]), samples)
        copies.append(np.concatenate([frame.resynthesis for frame in frames]))
    assert len(copies[0]) == length
    assert np.array_equal(*copies)
