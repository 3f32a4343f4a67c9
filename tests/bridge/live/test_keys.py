"""The real command in a real terminal."""

import os
import pty
import signal
import subprocess
import termios
from contextlib import suppress

import psutil
import pytest

from tests.support import sounds
from tests.support.live_run import NO_JACK, PATIENCE_S, PITCHWIRE, stop_process, wait_for


class Terminal:
    def __init__(self, file):
        self.keyboard, self.device = pty.openpty()
        os.set_blocking(self.keyboard, False)
        self.found, self._text = termios.tcgetattr(self.device), ""
        self.process = subprocess.Popen(
            [*PITCHWIRE, "run", "--no-midi", "--osc-port", "0", "--input", file],
            env={**os.environ, **NO_JACK},
            stdin=self.device,
            stdout=self.device,
            stderr=self.device,
            start_new_session=True,
        )

    def shows(self, text):
        with suppress(BlockingIOError):
            self._text += os.read(self.keyboard, 1 << 16).decode(errors="replace")
        return text in self._text

    def press(self, keys, shown):
        self._text = ""
        os.write(self.keyboard, keys)
        wait_for(lambda: self.shows(shown))

    def is_as_found(self):
        return termios.tcgetattr(self.device) == self.found


@pytest.fixture
def start(tmp_path):
    terminals = []

    def start(name):
        sounds.write(tmp_path / "quiet.wav", sounds.silence(60, 8000), 8000)
        terminals.append(Terminal(tmp_path / name))
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.process.send_signal(signal.SIGCONT)
        stop_process(terminal.process)
        os.close(terminal.keyboard)
        os.close(terminal.device)


def test_keys_act_and_the_terminal_is_given_back(start):
    terminal = start("quiet.wav")
    wait_for(lambda: terminal.shows("dB  default"), PATIENCE_S)
    terminal.press(b"\x1b[BB", "default  BYPASS")
    terminal.press(b"n\x1b[C", "guitar")
    terminal.press(b"p", "voice")
    terminal.process.send_signal(signal.SIGTSTP)
    wait_for(lambda: psutil.Process(terminal.process.pid).status() == psutil.STATUS_STOPPED)
    assert terminal.is_as_found()
    terminal.process.send_signal(signal.SIGCONT)
    wait_for(lambda: not terminal.is_as_found())
    terminal.press(b" ", "Released every note")
    terminal.press(b"q", "Stopped.")
    assert terminal.process.wait(PATIENCE_S) == 0
    assert terminal.is_as_found()


def test_keys_record_and_capture(start, home):
    terminal = start("quiet.wav")
    wait_for(lambda: terminal.shows("dB  default"), PATIENCE_S)
    terminal.press(b"r", "REC 0:0")
    wait_for(lambda: list(home.glob("takes/*")))
    terminal.press(b"cc", "A capture was made a moment ago")
    wait_for(lambda: len(list(home.glob("takes/*"))) == 2)
    terminal.press(b"rb", "default  BYPASS")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGQUIT])
def test_a_signal_gives_the_terminal_back(start, number):
    terminal = start("quiet.wav")
    wait_for(lambda: not terminal.is_as_found(), PATIENCE_S)
    terminal.process.send_signal(number)
    terminal.process.wait(PATIENCE_S)
    assert terminal.is_as_found()


def test_an_error_gives_the_terminal_back(start):
    terminal = start("missing.wav")
    assert terminal.process.wait(PATIENCE_S) == 1
    assert terminal.is_as_found()
