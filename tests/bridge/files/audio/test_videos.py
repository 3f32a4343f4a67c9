"""The sound of videos: which track, and when."""

import numpy as np
import pytest

from pitchwire.bridge.errors import UserError
from tests.support import sounds
from tests.support.command import numbers_in, pitchwire
from tests.support.ffmpeg import encode, needs_ffmpeg, video
from tests.support.live_run import LiveRun
from tests.support.reading import tones_in

pytestmark = needs_ffmpeg

LOW, HIGH = [57, 60, 64], [69, 72, 76]
TRACKS = {
    "low": sounds.phrase(LOW, note_s=0.5),
    "high": sounds.phrase(HIGH, note_s=0.5),
    "silent": sounds.silence(2),
    "hiss": sounds.noise(2, level_db=-62),
    "beep": np.concatenate([sounds.tone(84, 0.08), sounds.silence(2)]),
}


@pytest.fixture
def make(tmp_path):
    def make(name, *tracks, **options):
        files = [sounds.write(tmp_path / f"{each}.wav", TRACKS[each]) for each in tracks]
        return video(tmp_path / name, *files, **options)

    return make


@pytest.mark.parametrize(
    ("name", "tracks"),
    [
        ("a.mp4", ["silent", "low"]),
        ("a.mkv", ["silent", "hiss", "low"]),
        ("a.mov", ["beep", "low"]),
        ("a.mp4", ["low", "high"]),
    ],
)
def test_the_first_track_with_sound_is_taken_and_named(make, name, tracks):
    notes, _, warning = tones_in(make(name, *tracks))
    assert notes == LOW
    assert f"track {tracks.index('low') + 1} was taken. --audio-track" in warning


def test_a_track_can_be_chosen(make, tmp_path):
    path = make("a.mp4", "low", "high", "silent")
    assert tones_in(path, 2)[::2] == (HIGH, None)
    assert "Track 3 of" in pitchwire("convert", path, "--audio-track", 3).err
    with pytest.raises(UserError, match=r"no audio track 4\. Choose from 1 to 3"):
        tones_in(path, 4)
    with pytest.raises(UserError, match="only one"):
        tones_in(tmp_path / "low.wav", 2)


@pytest.mark.parametrize("command", ["convert", "pitch", "partials", "find", "calibrate", "tune"])
def test_each_command_names_the_track_and_takes_the_flag(make, tmp_path, command):
    path = make("a.mp4", "silent", "low")
    if command == "find":
        assert pitchwire("convert", tmp_path / "low.wav").status == 0
    arguments = [command, path, *["--in", tmp_path] * (command == "find")]
    assert "no audio track 3" in pitchwire(*arguments, "--audio-track", 3).err
    assert "track 2 was taken" in pitchwire(*arguments).err


def test_live_play_takes_the_flag_and_names_the_track(make):
    path = make("a.mp4", "low", "high")
    with LiveRun("--input", path, "--audio-track", 2, "--no-midi", "--no-panel") as run:
        assert run.wait_for_exit() == 0
        assert "Listening to a.mp4 (audio track 2)" in run.output


@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.mkv", "a.webm", "a.mts"])
def test_sound_that_starts_late_lines_up_with_the_picture(make, name):
    notes, starts_s, warning = tones_in(make(name, "low", delay_s=1.5))
    assert (notes, warning) == (LOW, None)
    assert starts_s == pytest.approx([1.6, 2.2, 2.8], abs=0.03)


def test_sound_that_drops_out_stays_in_step(make):
    path = make("a.mkv", "low", options=["-af", "aselect='not(between(t,0.62,1.2))'"])
    notes, starts_s, _ = tones_in(path)
    assert notes == LOW[::2]
    assert starts_s == pytest.approx([0.1, 1.3], abs=0.03)


def test_sound_with_no_picture_is_not_moved(make, tmp_path):
    path = encode(make("a.mkv", "low"), tmp_path / "a.mka", "-vn", "-output_ts_offset", "9")
    assert tones_in(path)[1][0] == pytest.approx(0.1, abs=0.03)


def test_a_folder_of_videos_is_converted_and_one_with_no_sound_is_named(make, tmp_path):
    names = ["0.mp4", "1.MOV", "2.mkv", "3.webm", "4.m4v"]
    for name in names:
        make(f"in/{name}", "low")
    make("in/mute.mp4")
    result = pitchwire("convert", tmp_path / "in")
    assert 'mute.mp4" has no sound' in result.err
    assert [numbers_in(tmp_path / f"in/{name[0]}.mid") for name in names] == [LOW] * 5
