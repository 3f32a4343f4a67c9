"""The wheel is what users get. An editable install would hide a file that it lacks."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("engine", "bridge", "presets")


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
        if path.is_file()
    }
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as archive:
        yield archive, expected


def test_the_wheel_holds_every_file_of_the_packages_and_runs(wheel, tmp_path):
    archive, expected = wheel
    shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert shipped == expected
    for name in ("engine/weights.npz", "engine/py.typed", "bridge/py.typed", "presets/voice.toml"):
        assert f"pitchwire/{name}" in shipped

    archive.extractall(tmp_path)
    script = "from pitchwire.bridge.presets import *; print(PresetLibrary().find('voice').path)"
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    found = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert Path(found.strip()) == tmp_path / "pitchwire/presets/voice.toml"
