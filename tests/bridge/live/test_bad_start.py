"""A start with a home that cannot be written, a damaged cache, or a fault at every try."""

import asyncio
import os
import shutil
from pathlib import Path

import pytest

from pitchwire.bridge import kernel_cache
from pitchwire.bridge.live.ipc import supervisor
from pitchwire.bridge.live.ipc.protocol import Failed
from tests.support import sounds
from tests.support.live_run import NO_JACK, PATIENCE_S, LiveRun, wait_for


@pytest.fixture
def flags(tmp_path):
    return ["--no-midi", "--input", sounds.write(tmp_path / "one.wav", sounds.phrase([60]))]


@pytest.fixture
def cache(flags, tmp_path):
    """A copy of the compiled engine, where pitchwire keeps it if its home cannot be written."""
    with LiveRun(*flags) as run:  # This may be the first test to need it.
        assert run.wait_for_exit() == 0
    spare = tmp_path / f"pitchwire-kernels-{os.getuid()}"
    spare.mkdir(0o700)
    version = kernel_cache.fingerprint(Path(kernel_cache.engine.__file__).parent)
    return shutil.copytree(os.environ["NUMBA_CACHE_DIR"], spare / version)


def test_it_plays_a_cut_off_file_from_a_home_that_cannot_be_written(flags, cache, tmp_path):
    home = flags[-1] / "home"  # Under a file, since permissions do not stop root.
    os.truncate(flags[-1], flags[-1].stat().st_size - 2000)
    places = {"PITCHWIRE_HOME": str(home), "TMPDIR": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    with LiveRun(*flags, "--set", "transpose=1", environment=NO_JACK | places) as run:
        assert run.wait_for_exit() == 0
        for words in (str(cache.parent), "will not be remembered", "is cut off", "Notes: 1."):
            assert words in run.output
        assert "Compiling" not in run.output


def test_a_kernel_that_does_not_load_is_compiled_again(flags, cache):
    kernels = list(cache.glob("*/pipeline.*.nbc"))
    for path in kernels:
        path.write_bytes(b"\x80\x05 whole at both ends, and rubbish between.")
    with LiveRun(*flags, environment=NO_JACK | {"NUMBA_CACHE_DIR": str(cache)}) as run:
        wait_for(lambda: "Compiling the engine" in run.output, PATIENCE_S)
        assert kernel_cache.DAMAGED in run.output
        assert not any(path.exists() for path in kernels)


@pytest.mark.parametrize("content", [b"", bytes(100), b"\x80\x05cut"])
def test_only_the_engine_s_cut_off_files_are_removed(content, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    files = {"engine_1/pipeline.a.nbi": content, "engine_1/pipeline.b.nbi": b"\x80\x05N."}
    files["theirs_1/pipeline.a.nbi"] = content
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    assert kernel_cache.prepare_kernel_cache() == [kernel_cache.DAMAGED]
    assert [(tmp_path / name).exists() for name in files] == [False, True, True]
    assert kernel_cache.prepare_kernel_cache() == []


def test_the_pause_grows_while_a_fault_recurs(monkeypatch):
    pauses_s = []

    class Failing(supervisor.Supervisor):
        _job = _on_report = _on_fault = lambda *_: None

        async def _run_one_child(self):
            self._mark_working(1)
            return Failed("again", is_refusal=False) if len(pauses_s) < 7 else None

    async def sleep(pause_s):
        pauses_s.append(pause_s)

    monkeypatch.setattr(asyncio, "sleep", sleep)
    asyncio.run(Failing("test", None).run())
    assert pauses_s == [0.1, 0.2, 0.4, 0.8, 1.6, 3, 3]
