import subprocess
import sys

import pytest

from tests.support.command import pitchwire


@pytest.mark.parametrize("command", ["", "convert", "pitch", "presets", "presets save"])
def test_help_shows_an_example(command):
    result = pitchwire(*command.split(), "--help")
    assert result.status == 0
    assert f"  pitchwire {command}" in result.out.partition("Example")[2]


def test_help_imports_nothing_slow():
    command = [sys.executable, "-X", "importtime", "-m", "pitchwire.bridge.cli", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "scipy", "matplotlib", "sounddevice", "rtmidi"}
