import os
import shutil
import signal
import subprocess

import numpy as np
import pytest

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.analysis.key_finding import likeliest_key
from pitchwire.engine.analysis.levels import is_clipped
from tests.support.command import AS_A_PROCESS, notes_in, pitchwire
from tests.support.jack_rig import JackRig
from tests.support.sounds import noise, phrase, silence, tone, write

TUNE = [55, 59, 62, 67, 66, 64, 62, 60, 57, 74, 67, 55]  # In G major.


def playing(detune=0.0, before_s=0.0, after_s=0.0, rest_s=0.1):
    notes = np.add(TUNE, detune)
    soft, loud = (phrase(notes[i::2], level_db=db, rest_s=rest_s) for i, db in enumerate((-34, -8)))
    sound = np.concatenate([silence(before_s), soft, loud, silence(after_s)])
    return sound + noise(len(sound) / 48_000, level_db=-60)


def calibrate(tmp_path, sound, *arguments):
    return pitchwire("calibrate", write(tmp_path / "a.wav", sound), *arguments)


def saved(name="my default"):
    return PresetLibrary().find(name).settings


@pytest.mark.parametrize("quiet", [{"before_s": 1}, {"after_s": 1}])
def test_the_preset_fits_the_room_and_the_playing(tmp_path, quiet):
    result = calibrate(tmp_path, np.concatenate([silence(1), playing(0.2, **quiet)]))
    assert (result.status, result.err) == (0, "")
    assert "G major" in result.out
    settings = saved()
    assert (settings.lowest_note, settings.highest_note, settings.scale) == (53, 76, "chromatic")
    assert settings.a4_hz == pytest.approx(445.1, abs=0.2)
    assert -62 < settings.gate_db < -52
    assert pitchwire("convert", tmp_path / "a.wav", "--preset", "my default").status == 0
    notes = notes_in(tmp_path / "a.mid")
    assert [note.pitch for note in notes] == TUNE[::2] + TUNE[1::2]
    assert max(note.velocity for note in notes[:6]) < 35
    assert min(note.velocity for note in notes[6:]) > 115


def test_a_soft_held_note_is_not_taken_for_the_room(tmp_path):
    sound = np.concatenate([tone(50, 1.5, level_db=-28), phrase(TUNE, rest_s=0.02)])
    assert "No quiet was heard" in calibrate(tmp_path, sound).err
    assert saved().gate_db <= -66


def test_baroque_pitch_must_be_given(tmp_path):
    assert "a4_hz=415" in calibrate(tmp_path, playing(-1.013)).out
    assert saved().a4_hz == pytest.approx(439.7, abs=0.2)
    calibrate(tmp_path, playing(-1.013), "--set", "a4_hz=415", "--name", "baroque")
    assert saved("baroque").a4_hz == pytest.approx(415, abs=0.2)
    assert saved("baroque").lowest_note == 53


def test_a_tuning_between_the_keys_offers_the_other_reading(tmp_path):
    assert "a4_hz=454" in calibrate(tmp_path, playing(0.55)).err


def test_a_few_close_notes_do_not_narrow_the_range(tmp_path):
    assert "octave" in calibrate(tmp_path, phrase([60, 62, 64])).err
    assert saved().lowest_note == saved("default").lowest_note


@pytest.mark.parametrize("scale", [1, 0.3])
def test_clipping_is_warned_of(tmp_path, scale):
    assert "clipped" in calibrate(tmp_path, scale * np.clip(8 * playing(), -1, 1)).err


@pytest.mark.parametrize("level_db", [0, -20, -50])
def test_a_low_sine_in_16_bits_is_not_clipped(level_db):
    assert not is_clipped(np.round(tone(24, 1, level_db=level_db, harmonics=[1]) * 32767) / 32768)


@pytest.mark.parametrize(
    ("sound", "words"),
    [
        (silence(1), "silent"),
        (noise(2, level_db=-40), "No notes"),
        (tone(60, 0.001), "No notes"),
        (phrase([60]), "Only 1 note"),
    ],
)
def test_nothing_played_saves_nothing(tmp_path, sound, words):
    result = calibrate(tmp_path, sound)
    assert result.status == 1
    assert words in result.err
    assert not PresetLibrary().holds("my default")


def test_nothing_is_overwritten_unasked(tmp_path):
    calibrate(tmp_path, playing())
    before = saved()
    assert "--force" in calibrate(tmp_path, playing(0.2)).err
    assert "built-in" in calibrate(tmp_path, playing(), "--name", "Voice", "--force").err
    assert saved() == before
    assert calibrate(tmp_path, playing(0.2), "--force").status == 0
    assert saved() != before


def test_a_key_needs_a_tune():
    assert likeliest_key([57, 59, 60, 62, 64, 57, 64, 60, 57], [1] * 9) == ("A", "minor")
    assert likeliest_key([60, 67], [1, 1]) is None
    assert likeliest_key(range(60, 72), [1] * 12) is None


@pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")
@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_player_is_guided(is_stopped):
    command = [*AS_A_PROCESS, "calibrate", "--input", "system", "--seconds", "4"]
    with JackRig() as rig:
        environment = {**os.environ, **rig.environment}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as run:
            assert any("Stay quiet" in line for line in run.stdout)
            if is_stopped:
                run.send_signal(signal.SIGINT)
            else:
                rig.connect_audio()
                assert any("Now play" in line for line in run.stdout)
                rig.play(np.tile(phrase([50, 74, 62], note_s=0.2), 4))
            run.stdout.read()
    assert run.returncode == (130 if is_stopped else 0)
    assert PresetLibrary().holds("my default") != is_stopped
    assert is_stopped or (saved().lowest_note, saved().highest_note) == (48, 76)
