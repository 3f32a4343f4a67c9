import numpy as np
import pytest

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.analysis.tuner import Tuner
from pitchwire.engine.frame import Frame
from pitchwire.engine.timebase import FRAME_S, frames_in
from tests.support.playing import curve, play, sing
from tests.support.sounds import RATE_HZ


def frames_of(*stretches):
    """From pairs of a pitch, or None for a rest, and its seconds."""
    pitches = np.concatenate([np.full(frames_in(s), pitch or np.nan) for pitch, s in stretches])
    frames = Frame.zeros(len(pitches))
    frames["hz"] = np.nan_to_num(440 * 2 ** ((pitches - 69) / 12))
    frames["voiced"] = frames["hz"] > 0
    return frames


def readings(frames, after_s=0.0, a4_hz=440):
    tuner, found = Tuner(), []
    for index in range(len(frames)):
        tuner.follow(frames[index : index + 1])
        found.append(tuner.read(a4_hz))
    return found[frames_in(after_s) :]


def errors_in_cents(pitch, depth_cents=0, rate_hz=5):
    swing = depth_cents / 100 * np.sin(2 * np.pi * rate_hz * np.arange(2 * RATE_HZ) / RATE_HZ)
    settings = PresetLibrary().find("tuner").settings.as_dict()
    frames = play(sing(pitch + swing), **settings).frames
    return np.array([100 * (each.note - pitch) + each.cents for each in readings(frames, 0.8)])


@pytest.mark.parametrize("pitch", [19.35, 28.2, 69.1, 96.2, 108.06])  # 25 to 4,200 Hz.
def test_a_steady_tone_reads_true(pitch):
    assert np.abs(errors_in_cents(pitch)).max() < 0.5


@pytest.mark.parametrize("rate_hz", [4, 4.7, 6, 7.5])
@pytest.mark.parametrize("pitch", [33.1, 57.2, 81.4])
def test_a_vibrato_reads_as_its_centre(pitch, rate_hz):
    errors = errors_in_cents(pitch, 50, rate_hz)
    assert np.abs(errors).max() < 1
    assert np.ptp(errors) < 1


@pytest.mark.parametrize("step", [-12, -1, 1, 2, 7])
def test_it_jumps_to_a_new_note_without_blinking(step):
    found = readings(frames_of((60, 1), (60.1 + step, 0.25)), 0.1)
    assert all(found)
    assert (found[-1].note, found[-1].cents) == (60 + step, pytest.approx(10))


def test_a_slip_of_the_octave_does_not_move_it():
    found = readings(frames_of((60, 0.5), (72, 0.04), (60, 0.5)), 0.1)
    assert {(each.note, round(each.cents, 3)) for each in found} == {(60, 0)}


def test_it_follows_a_turning_peg_and_changes_name_once():
    frames = frames_of((60, 3))
    frames["hz"] *= 2 ** (curve((0, 0), (2, 1), (3, 1), rate_hz=1 / FRAME_S) / 12)
    found = readings(frames, 0.1)
    assert np.count_nonzero(np.diff([each.note for each in found])) == 1
    assert abs(found[-1].cents) < 0.1


def test_it_outlasts_the_note_and_then_clears():
    assert readings(frames_of((69, 0.5), (None, 0.2)), a4_hz=415.3)[-1].note == 70
    assert readings(frames_of((69, 0.5), (None, 0.5)))[-1] is None
    assert readings(frames_of((69, 0.5), (None, 0.5), (50, 0.02)))[-1] is None


def test_quick_notes_show_nothing_between_them():
    found = readings(frames_of((62, 0.18), (60, 0.3)), 0.1)
    assert {(each.note, round(each.cents)) for each in found} == {(62, 0), (60, 0)}


@pytest.mark.parametrize("note_s", [0.15, 0.25, 0.4])
@pytest.mark.parametrize("tune", [[60, 61, 62, 63, 62, 61], [45, 44, 45, 44, 46, 45]])
def test_quick_steps_show_the_note_that_sounds_or_nothing(tune, note_s):
    settings = PresetLibrary().find("tuner").settings.as_dict()
    frames = play(sing(np.repeat(tune, round(note_s * RATE_HZ))), **settings).frames
    shown = [
        (at_s, each) for at_s, each in zip(frames["time_s"], readings(frames), strict=True) if each
    ]
    for at_s, reading in shown:
        lately = {tune[min(int((at_s - late_s) / note_s), len(tune) - 1)] for late_s in (0, 0.06)}
        assert reading.note in lately
        assert abs(reading.cents) < 8
    assert {reading.note for _, reading in shown} == set(tune)
