"""The wheel is what users get. An editable install would hide a file that it lacks."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.support import sounds
from tests.support.jack_rig import JackRig
from tests.support.live_run import LiveRun, notes_on, wait_for

ROOT = Path(__file__).parents[1]
PACKAGES = ("engine", "bridge", "presets")
MELODY = [57, 60, 64]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built by way of the source archive, so that a file missing there shows too."""
    source = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(
            ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation"], cwd=source, check=True)
    expected = {
        f"pitchwire/{path.relative_to(source).as_posix()}"
        for name in PACKAGES
        for path in (source / name).rglob("*")
        if path.is_file() and path.name not in ("biome.json", "jsconfig.json")  # CI's own.
    }
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as archive:
        yield archive, expected


def test_the_wheel_holds_every_file_of_the_packages(wheel):
    archive, expected = wheel
    shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert shipped == expected
    for name in ("engine/weights.npz", "engine/py.typed", "bridge/py.typed", "presets/voice.toml"):
        assert f"pitchwire/{name}" in shipped


@pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")
def test_a_new_user_gets_going_from_the_wheel(wheel, home, tmp_path, monkeypatch):
    """Away from the checkout, and with nothing compiled yet."""
    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, wheel[0].filename], check=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.delenv("NUMBA_CACHE_DIR")

    script = "from pitchwire.bridge.presets import *; print(PresetLibrary().find('voice').path)"
    found = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert Path(found.strip()) == site / "pitchwire/presets/voice.toml"

    subprocess.run([site / "bin/pitchwire", "touchosc"], check=True)
    assert Path("pitchwire.tosc").read_bytes() == (ROOT / "presets/pitchwire.tosc").read_bytes()

    with JackRig() as rig:
        demo = [site / "bin/pitchwire", "demo", "--panel-port", "0"]
        said = subprocess.check_output(demo, env=os.environ | rig.environment, text=True)
        assert "Compiling the engine" in said
        shares = list(map(int, re.findall(r"Compiling: (\d+)%", said)))
        assert shares == list(range(10, 100, 10))
        assert list(home.glob("takes/*/corrected.mid"))

        flags = ["--input", "system", "--midi-api", "jack", "--panel-port", 0]
        with LiveRun(*flags, environment=rig.environment) as run:
            run.wait_until_listening()
            rig.connect_midi()
            rig.connect_audio()
            rig.play(sounds.phrase(MELODY, rest_s=0.15))
            wait_for(lambda: len(notes_on(rig.messages)) >= len(MELODY))
            assert notes_on(rig.messages) == MELODY
            with build_opener(ProxyHandler({})).open(
                re.search(r"http://\S+", run.output)[0]
            ) as page:
                assert b"<title>pitchwire" in page.read()
