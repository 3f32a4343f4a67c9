import os

from pitchwire.bridge import folders
from pitchwire.bridge.kernel_cache import fingerprint, prepare_kernel_cache


def test_pitchwire_home_holds_every_folder_and_none_is_made_early(home):
    for folder in (folders.config_folder(), folders.cache_folder(), folders.takes_folder()):
        assert folder.parent == home
    assert not list(home.iterdir())


def test_a_change_to_any_source_gets_a_new_kernel_cache(tmp_path):
    (tmp_path / "pitch").mkdir()
    (tmp_path / "pitch" / "stage.py").write_text("a = 1")
    before = fingerprint(tmp_path)
    (tmp_path / "pitch" / "stage.py").write_text("a = 2")
    assert fingerprint(tmp_path) != before


def test_only_long_unused_kernel_caches_are_removed(monkeypatch):
    versions = folders.cache_folder() / "kernels"
    for name in ("stale", "recent"):
        (versions / name).mkdir(parents=True)
    os.utime(versions / "stale", (0, 0))
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    prepare_kernel_cache()
    kept = {str(versions / "recent"), os.environ["NUMBA_CACHE_DIR"]}
    assert set(map(str, versions.iterdir())) == kept


def test_a_home_under_an_unknown_user_is_taken_as_written(monkeypatch):
    monkeypatch.setenv("PITCHWIRE_HOME", "~nobody9/x")
    assert "~nobody9" in folders.config_folder().parts
