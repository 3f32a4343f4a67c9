import os

import pytest

from pitchwire.bridge.search import midi_lines
from pitchwire.bridge.search.index import index_of
from tests.support.tunes import played, tune, write_midi


def save(path, seed=0):
    return write_midi(path, played(tune(seed)))


def indexed(folder):
    """Each file's pitches, and the warnings."""
    warnings = []
    lines, files = index_of(folder, warnings.append)
    return {file: lines.line(i)["pitch"].tolist() for i, file in enumerate(files)}, warnings


def pitches(seed):
    return [pitch for pitch, _ in tune(seed)]


def test_it_follows_the_folder_and_reads_only_what_changed(tmp_path, monkeypatch):
    for seed, name in enumerate(["kept.mid", "changed.mid", "removed.mid"]):
        save(tmp_path / name, seed)
    indexed(tmp_path)
    before = (tmp_path / "changed.mid").stat()
    os.utime(save(tmp_path / "changed.mid", 3), ns=(0, before.st_mtime_ns + 1_000_000))
    (tmp_path / "removed.mid").unlink()
    save(tmp_path / "new" / "노래.MIDI", 4)
    read, real = [], midi_lines.read_lines
    monkeypatch.setattr(
        midi_lines, "read_lines", lambda path, warn: read.append(path.name) or real(path, warn)
    )
    expected = {"kept.mid": 0, "changed.mid": 3, f"new{os.sep}노래.MIDI": 4}
    for _ in range(2):
        assert indexed(tmp_path) == ({name: pitches(seed) for name, seed in expected.items()}, [])
    assert sorted(read) == ["changed.mid", "노래.MIDI"]


def test_a_take_is_listed_once(tmp_path):
    for name in ("a/live", "a/corrected", "b/live", "c/live"):
        save(tmp_path / f"{name}.mid")
    (tmp_path / "c/corrected.mid").write_bytes(b"")
    files = [file.replace(os.sep, "/") for file in indexed(tmp_path)[0]]
    assert files == ["a/corrected.mid", "b/live.mid", "c/live.mid"]


def test_unreadable_files_are_named_each_time_and_hidden_ones_never(tmp_path):
    whole = save(tmp_path / "good.mid").read_bytes()
    for name, content in {"cut": whole[:40], "text": b"Not a tune at all.", "._mac": b"x"}.items():
        (tmp_path / f"{name}.mid").write_bytes(content)
    (tmp_path / "gone.mid").symlink_to(tmp_path / "nowhere")
    os.mkfifo(tmp_path / "pipe.mid")
    for _ in range(2):
        files, warnings = indexed(tmp_path)
        assert list(files) == ["good.mid"]
        named = sorted(warning.split('"')[1] for warning in warnings)
        assert named == [str(tmp_path / f"{name}.mid") for name in ("cut", "gone", "pipe", "text")]


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_cache_is_made_again(tmp_path, home, kept):
    save(tmp_path / "a.mid")
    expected = indexed(tmp_path)
    (cache,) = (home / "cache/search").iterdir()
    size = cache.stat().st_size
    os.truncate(cache, int(size * kept))
    assert indexed(tmp_path) == expected
    assert cache.stat().st_size == size


def test_it_works_without_a_cache(tmp_path, home):
    save(tmp_path / "a.mid")
    (home / "cache").write_text("In the way.")
    files, (warning,) = indexed(tmp_path)
    assert files == {"a.mid": pitches(0)}
    assert "not kept" in warning


def test_a_file_that_lacks_much_is_searched_and_named_each_time(tmp_path):
    whole = save(tmp_path / "half.RMI").read_bytes()
    (tmp_path / "half.RMI").write_bytes(whole[: len(whole) // 2])
    for _ in range(2):
        files, (warning,) = indexed(tmp_path)
        assert files["half.RMI"][:15] == pitches(0)[:15]
        assert f'Only part of "{tmp_path / "half.RMI"}"' in warning
