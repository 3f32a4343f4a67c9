"""`app --install`. The Start menu's shortcut is tried under Wine, and a Mac's tools are fakes."""

import os
import plistlib
import re
import shutil
import subprocess
import sys

import pytest

from pitchwire.bridge.app import launchers
from pitchwire.bridge.app.launchers import macos
from pitchwire.bridge.app.launchers.command import ARGUMENTS
from tests.support.app_run import write_program
from tests.support.command import pitchwire
from tests.support.live_run import wait_for

PW_JACK = "/usr/${LIB}/pipewire-0.3/jack"
AWKWARD = 'Ann\'s "gig" $HOME `x` \\n é'


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Python and the home are in awkward places. This checks how that Python is started."""
    record, home = tmp_path / "started", tmp_path / f"{AWKWARD} 100%u"
    script = f'printf "%s\\n" "$PITCHWIRE_HOME" "$LD_LIBRARY_PATH" "$@" > "{record}~"'
    script += f' && mv "{record}~" "{record}"'
    monkeypatch.setattr(sys, "executable", str(write_program(tmp_path / AWKWARD / "py", script)))
    monkeypatch.setenv("PITCHWIRE_HOME", str(home))
    monkeypatch.setenv("LD_LIBRARY_PATH", PW_JACK)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))

    def check(*command):
        plain = {name: os.environ[name] for name in ("PATH", "HOME")} | {"LANG": "C.UTF-8"}
        subprocess.run(command, env=plain, check=True)
        wait_for(record.exists)
        assert record.read_text().splitlines() == [str(home), PW_JACK, *ARGUMENTS]

    return check


@pytest.fixture
def mac(tmp_path, monkeypatch):
    """Its compiler keeps the source, and its signature is a copy of what it signed."""
    info = tmp_path / "applet.plist"
    info.write_bytes(plistlib.dumps({"CFBundleExecutable": "applet", "CFBundleIconName": "applet"}))
    compiling = f'mkdir -p "$2/Contents/Resources"; cp "{info}" "$2/Contents/Info.plist"'
    write_program(tmp_path / "bin/osacompile", f'{compiling}; printf %s "$4" > "$2/source"')
    write_program(tmp_path / "bin/codesign", 'cp "$4/Contents/Info.plist" "$4/signed"')
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(launchers, "_system", macos)
    return tmp_path / "Applications/pitchwire.app"


def test_a_desktop_starts_the_entry_until_it_is_removed(started, tmp_path):
    if not (shutil.which("desktop-file-validate") and shutil.which("gio")):
        pytest.skip("desktop-file-validate or gio is not installed.")
    entry = tmp_path / "share/applications/pitchwire.desktop"
    for _ in range(2):
        assert str(entry) in pitchwire("app", "--install").out
    assert subprocess.check_output(["desktop-file-validate", entry]) == b""
    assert "Terminal=false" in entry.read_text()
    with open(re.search("Icon=(.*)", entry.read_text())[1], "rb") as icon:  # noqa: PTH123
        assert icon.read(4) == b"\x89PNG"
    started("gio", "launch", entry)
    assert "Removed" in pitchwire("app", "--uninstall").out
    assert not list(entry.parent.iterdir())
    assert pitchwire("app", "--uninstall") == (0, "There is no launcher to remove.\n", "")


def test_the_command_starts_beside_a_clone_of_the_same_name(tmp_path):
    (tmp_path / "pitchwire/bridge").mkdir(parents=True)
    (tmp_path / "pitchwire/bridge/__init__.py").write_text("raise SystemExit(3)")
    command = [sys.executable, *ARGUMENTS, "--help"]
    assert b"--install" in subprocess.check_output(command, cwd=tmp_path)


def test_a_mac_s_app_may_ask_for_the_microphone(started, mac):
    for _ in range(2):
        assert pitchwire("app", "--install").status == 0
    info = plistlib.loads((mac / "signed").read_bytes())
    assert "MIDI" in info["NSMicrophoneUsageDescription"]
    assert (info["CFBundleExecutable"], info.get("CFBundleIconName")) == ("applet", None)
    assert (mac / "Contents/Resources" / info["CFBundleIconFile"]).read_bytes()[:4] == b"icns"
    text = re.fullmatch(r'do shell script "((?:[^"\\]|\\.)*)"', (mac / "source").read_text())[1]
    started("sh", "-c", re.sub(r"\\(.)", r"\1", text))
    assert pitchwire("app", "--uninstall").status == 0
    assert not list(mac.parent.iterdir())


@pytest.mark.parametrize("flag", ["--install", "--uninstall"])
def test_another_app_of_the_same_name_is_left_alone(started, mac, flag):
    (mac / "Contents").mkdir(parents=True)
    assert "did not make" in pitchwire("app", flag).err
    assert [each.name for each in mac.parent.rglob("*")] == [mac.name, "Contents"]


def test_what_cannot_be_done_is_said(started, tmp_path):
    (tmp_path / "share").touch()
    assert "Cannot write" in pitchwire("app", "--install").err
    assert "not both" in pitchwire("app", "--install", "--uninstall").err
