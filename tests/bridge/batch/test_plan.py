from pathlib import Path

import pytest

from pitchwire.bridge.batch.plan import plan
from pitchwire.bridge.files.exports.formats import MIDI


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def outputs(names, out_dir=None):
    jobs, problems = plan([Path(name) for name in names], [MIDI], out_dir)
    assert not problems
    return [path.as_posix() for job in jobs for path in job.outputs]


@pytest.mark.parametrize(
    ("names", "stems"),
    [
        (["a.b.wav", "x/c.WAV"], ["a.b", "c"]),
        (["a.wav", "x/../a.wav"], ["a"]),
        (["take.wav", "take.flac"], ["take.wav", "take.flac"]),
        (["mon/take.wav", "tue/take.wav"], ["mon-take", "tue-take"]),
        (["take.wav", "Take.wav"], ["take-1", "Take-2"]),
        (["\xe9.wav", "e\u0301.wav"], ["\xe9-1", "e\u0301-2"]),
        (["x/a.wav", "y/a.wav", "x-a.wav", "a-1.wav"], ["a-2", "a-3", "x-a", "a-1"]),
    ],
)
def test_no_two_recordings_share_an_output(names, stems):
    assert outputs(names, Path("out")) == [f"out/{stem}.mid" for stem in stems]


def test_a_folder_is_searched_in_depth_for_visible_audio():
    for name in ("a.WAV", "._a.WAV", "a.mid", "sub/a.m4a", ".trash/b.wav"):
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).touch()
    assert outputs(["in"]) == ["in/a.mid", "in/sub/a.mid"]
    assert outputs(["in", "in/a.WAV"], Path("out")) == ["out/a.mid", "out/sub/a.mid"]


def test_a_folder_with_no_audio_is_a_problem():
    assert plan([Path()], [MIDI], None) == (
        [],
        ['There are no audio files in ".". Check the path.'],
    )
