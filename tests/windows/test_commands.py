"""The commands that need no microphone."""

import os
import re
import sys
import winreg
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import mido
import psutil

from tests.bridge.live.ipc.test_channel import *  # noqa: F403 (Here they run on TCP.)
from tests.support import sounds
from tests.support.live_run import notes_held, notes_on, wait_for
from tests.windows.console import PATIENCE_S, Console, kill, midi_stand_in, output_of, program_of

MELODY = [57, 60, 64]
FAILING_CHILD = """
import asyncio
from pitchwire.bridge.live.ipc.background import in_background

def work(_):
    return 1 / 0

if __name__ == "__main__":
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(in_background(work))
"""


def test_the_demo_is_heard_sent_and_saved(tmp_path, home):
    with Console(tmp_path, "demo", "--wait", 0, "--panel-port", 0) as console:
        assert console.process.wait(PATIENCE_S) == 0
        played, heard = re.findall(r"(?:The phrase|Heard): +(.+)", console.text)
        assert heard == played
        assert len(notes_on(console.messages)) == len(played.split())
        assert not notes_held(console.messages)
    assert list(home.glob("takes/*/corrected.mid"))


def test_convert_takes_a_pattern_and_names_in_any_script(tmp_path):
    names = ["solo", "Gerät 신스"]
    for name in names:
        sounds.write(tmp_path / f"{name}.wav", sounds.phrase(MELODY))
    assert "Gerät" in output_of(tmp_path, "convert", "*.wav")
    for name in names:
        assert notes_on(each.bytes() for each in mido.MidiFile(tmp_path / f"{name}.mid")) == MELODY


def test_devices_has_wasapi_as_the_default_with_its_real_latency(tmp_path):
    """The ASIO driver is only a name in the registry, so it is listed and cannot start."""
    key = r"SOFTWARE\ASIO\Unplugged"
    winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, key).Close()
    try:
        listed = output_of(tmp_path, "devices")
        refused = output_of(tmp_path, "tune", "--input", "asio:unplugged", status=1)
    finally:
        winreg.DeleteKey(winreg.HKEY_LOCAL_MACHINE, key)
    name, latency_ms = re.search(r"^\* (.+)  \(Windows WASAPI.* ([\d.]+) ms", listed, re.M).groups()
    assert float(latency_ms) >= 20
    assert f"Exclusive: {name}" in listed
    assert "ASIO: Unplugged" in listed
    assert "No ASIO driver started" in refused


def test_the_real_midi_library_loads_and_finds_that_loopmidi_is_missing(tmp_path):
    flags = ["--no-panel", "--osc-port", 0]
    assert "loopMIDI" in output_of(tmp_path, "run", *flags, has_midi_port=False, status=1)


def test_a_child_s_error_reaches_the_console(tmp_path):
    (tmp_path / "script.py").write_text(FAILING_CHILD)
    said = output_of(tmp_path, "script.py", program=sys.executable, status=1)
    assert "UserError: ZeroDivisionError" in said


def test_the_start_menu_s_shortcut_plays_with_no_console(tmp_path, home, monkeypatch):
    shortcut = Path(re.search(r'Added "(.+)"', output_of(tmp_path, "app", "--install"))[1])
    assert shortcut.parts[-3:] == ("Start Menu", "Programs", "pitchwire.lnk")
    for name, value in midi_stand_in(tmp_path).items():
        monkeypatch.setenv(name, value)
    opened, log = tmp_path / "opened.txt", home / "cache/pitchwire.log"
    monkeypatch.setenv("BROWSER", f"cmd /c echo %s >{opened.as_posix()}")
    os.startfile(shortcut, arguments="--panel-port 0 --osc-port 0")
    try:
        wait_for(lambda: log.exists() and "Listening to" in log.read_text(), PATIENCE_S)
        assert 'Sending MIDI to "loopMIDI Port 1"' in log.read_text()
        with build_opener(ProxyHandler({})).open(opened.read_text().strip()) as page:
            assert b"<title>pitchwire" in page.read()
        assert "pythonw.exe" in map(program_of, psutil.Process().children())
    finally:
        kill(psutil.Process().children(recursive=True))
    output_of(tmp_path, "app", "--uninstall")
    assert not shortcut.exists()
