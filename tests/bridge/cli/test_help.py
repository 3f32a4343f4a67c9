import subprocess
import sys
from importlib.metadata import version

import pytest

from pitchwire.bridge.cli.app import COMMANDS
from tests.support.command import pitchwire


@pytest.mark.parametrize("command", ["", *COMMANDS, "presets list", "presets show", "presets save"])
def test_help_is_plain_and_shows_an_example(command):
    result = pitchwire(*command.split(), "--help")
    assert result.status == 0
    assert f"  pitchwire {command}" in result.out.partition("Example")[2]
    assert result.out.isascii()
    assert "\x1b" not in result.out


def test_help_imports_nothing_slow():
    """The list of commands imports every one of them."""
    command = [sys.executable, "-X", "importtime", "-m", "pitchwire.bridge.cli", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    slow = {"aiohttp", "matplotlib", "numba", "numpy", "rtmidi", "scipy", "sounddevice"}
    assert not imported & slow


def test_version():
    assert pitchwire("--version") == (0, f"pitchwire {version('pitchwire')}\n", "")
