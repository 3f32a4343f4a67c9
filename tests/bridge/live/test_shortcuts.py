"""The real command in a real terminal."""

import os
import pty
import select
import signal
import subprocess
import termios
import threading

import psutil
import pytest

from tests.support import sounds
from tests.support.live_run import NO_JACK, PATIENCE_S, PITCHWIRE, stop_process, wait_for


class Terminal:
    def __init__(self, file, *flags):
        self.keyboard, self.device = pty.openpty()
        self.found = termios.tcgetattr(self.device)
        self._screen, self._pressed_at = b"", 0
        self.process = subprocess.Popen(
            [*PITCHWIRE, "run", "--no-midi", "--osc-port", "0", "--input", file, *flags],
            env={**os.environ, **NO_JACK},
            stdin=self.device,
            stdout=self.device,
            stderr=self.device,
            start_new_session=True,
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def shows(self, text):
        return text.encode() in self._screen[self._pressed_at :]

    def press(self, keys, shown):
        self._pressed_at = len(self._screen)
        os.write(self.keyboard, keys)
        wait_for(lambda: self.shows(shown), PATIENCE_S)  # A starved audio process may be replaced.

    def is_as_found(self):
        return termios.tcgetattr(self.device) == self.found

    def close(self):
        self.process.send_signal(signal.SIGCONT)
        stop_process(self.process)
        self._reader.join()
        os.close(self.keyboard)
        os.close(self.device)
        print(self._screen.decode(errors="replace"))  # pytest shows it if the test has failed.

    def _read(self):
        """A terminal that nobody reads fills up, and stops the host."""
        while self.process.poll() is None or select.select([self.keyboard], [], [], 0)[0]:
            if select.select([self.keyboard], [], [], 0.05)[0]:
                self._screen += os.read(self.keyboard, 1 << 16)


@pytest.fixture
def start(tmp_path):
    terminals = []

    def start(name, *flags):
        sounds.write(tmp_path / "quiet.wav", sounds.silence(2 * PATIENCE_S, 8000), 8000)
        terminals.append(Terminal(tmp_path / name, *flags))
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.close()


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
    wait_for(lambda: list(home.glob("takes/*")), PATIENCE_S)
    terminal.press(b"cc", "A capture was made a moment ago")
    wait_for(lambda: len(list(home.glob("takes/*"))) == 2, PATIENCE_S)
    terminal.press(b"rb", "default  BYPASS")


def test_keys_walk_a_set_list_and_play_the_stage(start, tmp_path):
    (tmp_path / "gig.txt").write_text("cello\nkazoo\nflute\n")
    terminal = start("quiet.wav", "--setlist", tmp_path / "gig.txt")
    wait_for(lambda: terminal.shows("dB  cello  next: flute"), PATIENCE_S)
    assert terminal.shows('Line 2: There is no preset "kazoo"')
    terminal.press(b"n", "2 of 2. This is the last.")
    terminal.press(b"n", "end of the set list")
    terminal.press(b"hluud", "flute*  HOLD  LOCK  transpose +12")
    terminal.press(b"k", "Cannot tell the key")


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
