"""Users' text can only be read in the terminal, and a terminal that waits holds up no playing."""

import ast
import os
import pty
import re
import subprocess
import termios
from pathlib import Path

import pytest

from pitchwire.bridge import cli
from tests.support import sounds
from tests.support.command import pitchwire
from tests.support.live_run import NO_JACK, PITCHWIRE, Controller, LiveRun, stop_process, wait_for

NAME = "a\nError: fake\r\x1b[2J\x9b\u2028\u202e"
SHOWN = "a?Error: fake??[2J???"


def assert_harmless(text):
    assert SHOWN in text
    assert not re.search("^Error: fake|[\r\x1b\x9b\u2028\u202e]", text, re.MULTILINE)


@pytest.mark.parametrize(
    "words",
    [
        "convert GOOD BAD MISSING",
        "convert GOOD -o FOLDER",
        "convert GOOD --preset MISSING",
        "pitch GOOD BAD",
        "partials GOOD",
        "tune BAD",
        "calibrate BAD",
        "find BAD GOOD --in FOLDER",
        "touchosc -o FOLDER",
        "presets list",
        "presets show MISSING",
    ],
)
def test_a_name_stays_text(words, tmp_path, monkeypatch):
    folder = tmp_path / NAME
    monkeypatch.setenv("PITCHWIRE_HOME", str(folder))
    files = {word: folder / f"{word}.wav" for word in ("GOOD", "BAD", "MISSING")}
    sounds.write(files["GOOD"], sounds.phrase([57, 60]))
    files["BAD"].write_text("la la la")
    result = pitchwire(*(({"FOLDER": folder} | files).get(word, word) for word in words.split()))
    assert result.status != 2
    assert_harmless(result.out + result.err)


def test_a_name_stays_text_in_live_play(tmp_path):
    file = sounds.write(tmp_path / f"{NAME}.wav", sounds.tone(60, 0.2))
    with LiveRun("--input", file, "--no-midi", "--no-panel") as run:
        assert run.wait_for_exit() == 0
    assert_harmless(run.output)


def test_only_these_files_print():
    """All else goes through `say` and `warn`, which clean users' text."""
    bridge, printing = Path(cli.__file__).parents[1], set()
    for path in bridge.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and re.fullmatch(
                r"print|.*\.(print|s?echo|std(out|err)\.write)|Console", ast.unparse(node.func)
            ):
                printing.add(path.relative_to(bridge).as_posix())
    names = ("terminal", "status_line", "tuner_display", "progress", "desktop")
    assert "cli/terminal.py" in printing
    assert printing <= {f"cli/{name}.py" for name in names} | {"control/panel/service.py"}


def test_a_terminal_that_takes_nothing_holds_up_no_control(tmp_path):
    """As after Ctrl-S, or while text is selected in a Windows console."""
    file = sounds.write(tmp_path / "long.wav", sounds.tone(60, 60, 8000), 8000)
    osc, (screen, terminal) = Controller(), pty.openpty()
    flags = ["--no-midi", "--no-panel", "--osc-port", "0", "--osc-reply-port", str(osc.port)]
    command = [*PITCHWIRE, "run", "--input", file, *flags]
    run = subprocess.Popen(
        command, env=os.environ | NO_JACK, stdin=subprocess.DEVNULL, stdout=terminal
    )
    os.set_blocking(screen, False)
    shown = bytearray()

    def shows(pattern):
        with open(screen, "rb", buffering=0, closefd=False) as lines:
            shown.extend(lines.read(4096) or b"")
        return re.search(pattern, shown)

    try:
        wait_for(lambda: shows(b"Listening to"), 120)
        osc.server_port = int(shows(rb"OSC listens on [\d.]+:(\d+)")[1])
        termios.tcflow(terminal, termios.TCOOFF)
        for is_on in (1, 0, 1):
            osc.forget()
            osc.send("/nowhere", is_on)
            osc.send("/bypass", is_on)
            wait_for(lambda is_on=is_on: [is_on] in osc.received("/bypass"))
        termios.tcflow(terminal, termios.TCOON)
        wait_for(lambda: shows(b"(?s)nowhere.*BYPASS"))
    finally:
        stop_process(run)
        osc.close()
        os.close(screen)
        os.close(terminal)
