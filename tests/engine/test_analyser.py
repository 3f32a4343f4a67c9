"""Each signal stage, read from the analyser's state after it has heard a sound."""

import numba
import numpy as np
import pytest

from pitchwire.engine import Settings, Transcriber
from pitchwire.engine.dsp.spectrum import BIN_HZ
from pitchwire.engine.music import hz_of
from pitchwire.engine.pipeline import Pipeline
from pitchwire.engine.pitch.autocorrelation import centre_clipped, refine
from pitchwire.engine.pitch.octave import time_and_frequency_score
from pitchwire.engine.pitch.ranking import pitch_of
from tests.support.playing import curve, play, sing
from tests.support.sounds import noise, silence, tone

RATE_HZ = 16_000


def analyser_after(samples, rate_hz=RATE_HZ, **settings):
    pipeline = Pipeline(rate_hz)
    pipeline.configure(Settings(**settings))
    pipeline.process(samples)
    return pipeline._analyser


def held(note, seconds, rate_hz=RATE_HZ, **options):
    """A tone that is still sounding at its end."""
    return tone(note, seconds + 0.1, rate_hz, **options)[: round(seconds * rate_hz)]


def cents_off(lag, note):
    return 100 * abs(pitch_of(lag) - note)


@pytest.mark.parametrize("rate_hz", [8000, 11025, 22050, 44100, 96000, 384000])
def test_the_resampler_keeps_level_and_pitch(rate_hz):
    analyser = analyser_after(held(69, 0.3, rate_hz, harmonics=[1]), rate_hz)
    assert analyser.gate.level_db == pytest.approx(-15, abs=0.2)
    assert cents_off(analyser.ranking.lag, 69) < 0.5


def test_the_resampler_lets_no_alias_in():
    analyser = analyser_after(held(123, 0.3, 48000, harmonics=[1]), 48000)  # 10 kHz
    assert analyser.gate.level_db < -70


def test_the_resampler_delays_by_under_half_a_millisecond():
    click = silence(0.004, 48000)
    click[96] = 1
    assert np.argmax(analyser_after(click, 48000).resampler.hop) - 32 < 8


def test_the_spectrum_peaks_at_the_tone():
    analyser = analyser_after(held(83, 0.2, harmonics=[1]))
    assert np.argmax(analyser.spectrum.power) * BIN_HZ == pytest.approx(988, abs=BIN_HZ)


def test_the_gate_has_hysteresis():
    def is_open(*levels_db):
        level_db = np.repeat(levels_db, RATE_HZ // 4)
        return analyser_after(
            sing(np.full(len(level_db), 60), level_db, RATE_HZ), gate_db=-40
        ).gate.is_open

    assert not is_open(-90, -36)  # Its RMS is 3 dB under the gate.
    assert is_open(-90, -20, -36)
    assert not is_open(-90, -20, -45)


def test_the_gate_shuts_on_hiss_but_opens_for_a_tone_as_loud():
    hiss = noise(1, RATE_HZ, -40)
    assert not analyser_after(hiss).gate.is_open
    assert analyser_after(np.concatenate([hiss, held(60, 0.2, level_db=-33)])).gate.is_open


def test_the_floor_follows_the_room_but_not_a_held_note():
    room = np.concatenate([noise(0.5, RATE_HZ, -70), noise(2, RATE_HZ, -50)])
    assert analyser_after(room).gate.floor_db == pytest.approx(-51, abs=2)
    assert analyser_after(np.concatenate([room, held(60, 5)])).gate.floor_db < -48


@pytest.mark.parametrize("note", [33, 45, 57, 69, 81])
def test_the_autocorrelation_has_a_note_after_two_periods_and_a_frame(note):
    frames = np.ceil(2.2 / (440 * 2 ** ((note - 69) / 12)) / 0.004) + 1
    sound = sing(np.full(int(frames) * 64, note), rate_hz=RATE_HZ)
    found = analyser_after(np.concatenate([silence(0.1, RATE_HZ), sound])).candidates
    assert min(cents_off(lag, note) for lag in found.lags[: found.count]) < 25


def test_centre_clipping_removes_a_formants_false_peak():
    age = (np.arange(RATE_HZ // 4) + 100) % 160
    vowel = (0.3 * np.exp(-age / 20) * np.sin(2 * np.pi * age / 20)).astype(np.float32)
    history, scratch = analyser_after(vowel).correlator.history, np.zeros(2048, np.float32)
    clipped, record = numba.njit(centre_clipped), history.array[0]
    plain = history.samples[:160] @ history.samples[20:180] / history.energy[160]
    assert clipped(record, 160.0, scratch) > 0.95
    assert clipped(record, 20.0, scratch) < plain - 0.15


@pytest.mark.parametrize("lag", [2.0, 2.4, 3.0, 4.5])
@pytest.mark.parametrize("note", [28, 40, 60])
def test_refining_a_short_lag_on_a_low_sound_leaves_a_period(lag, note):
    history = analyser_after(held(note, 0.2, harmonics=[1])).correlator.history
    assert refine(history, lag) > 0.9


def test_the_octave_check_prefers_the_true_pitch_to_one_an_octave_down():
    spectrum = analyser_after(held(64, 0.2, harmonics=[1] * 10)).clipped_spectrum
    true, below = (time_and_frequency_score(spectrum, hz, 1.0) for hz in (329.6, 164.8))
    assert true > below + 0.2


def test_yin_holds_in_noise_and_says_how_sure_it_is():
    hiss = noise(0.3, RATE_HZ, -26)
    clean, noisy, none = (
        analyser_after(x).yin for x in (held(50, 0.3), held(50, 0.3) + hiss, hiss)
    )
    assert cents_off(noisy.lag, 50) < 20
    assert clean.confidence > 0.99 > noisy.confidence > 0.6 > none.confidence


def test_cancelling_the_echo_uncovers_a_quieter_new_note():
    sound = held(60, 0.316)
    sound[-256:] += sing(np.full(256, 74), -24, RATE_HZ)
    analyser = analyser_after(sound)
    assert cents_off(analyser.candidates.clearest_lag, 74) > 100
    assert (
        min(cents_off(lag, 74) for lag in analyser.candidates.lags[: analyser.candidates.count])
        < 30
    )


@pytest.mark.parametrize("harmonics", [[1], [1, 0.5, 0.3]])
@pytest.mark.parametrize("hz", [*np.geomspace(25, 4200, 15).round(1)])
def test_a_steady_tone_reads_within_a_cent(hz, harmonics):
    note = 69 + 12 * np.log2(hz / 440)
    sound = np.concatenate([silence(0.2), tone(note, 1, harmonics=harmonics)])
    frames = play(sound, lowest_note="G0", highest_note="C8").frames[150:-20]
    assert frames["voiced"].all()
    assert np.abs(1200 * np.log2(frames["hz"] / hz)).max() < 1


@pytest.mark.parametrize("low", [31, 43, 55, 79])
def test_the_pitch_curve_is_timed_to_a_frame(low):
    frames = play(sing(curve((0, low), (1, low + 12))), engine=Transcriber).frames[25:]
    late_s = frames["time_s"] - np.log2(frames["hz"] / hz_of(low))
    assert np.abs(np.median(late_s)) < 0.004
